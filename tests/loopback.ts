// Servers that fail as a test tells them to.
import http from "node:http";
import { text } from "node:stream/consumers";

/** Runs `use` with the port of a server, and stops it afterwards. */
export async function listening(server, use) {
  const sockets = new Set();
  server.on("connection", (socket) => sockets.add(socket.on("error", () => {})));
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  try {
    return await use(server.address().port);
  } finally {
    for (const socket of sockets) socket.destroy();
    await new Promise((resolve) => server.close(resolve));
  }
}

/** A server that fails once in this way, and then answers "fine". `use` gets the bodies it has read. */
export function failingOnce(fail, use) {
  const bodies = [];
  const server = http.createServer(async (req, res) => {
    if (bodies.push(await text(req)) === 1) fail(res);
    else res.end("fine");
  });
  return listening(server, (port) => use(`http://127.0.0.1:${port}/`, bodies));
}

export const status = (code, headers, body = "no") => (res) =>
  res.writeHead(code, headers).end(body);

export const reset = (res) => res.socket.destroy();

export const cut = (headers, start = "some") => (res) => {
  res.writeHead(200, headers).write(start);
  setTimeout(() => res.socket.destroy(), 20);
};
