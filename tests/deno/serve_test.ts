// wrapFetch behind a real server.
import { assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { wrapFetch } from "../../handlers/mod.ts";
import { createLogger } from "../../log/mod.ts";

async function serving(handler, client) {
  const records = [];
  const logged = Promise.withResolvers();
  const logger = createLogger({
    handler: { handle: (record) => logged.resolve(records.push(record.fields)) },
  });
  const server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    wrapFetch(handler, { logger }),
  );
  try {
    await client(`127.0.0.1:${server.addr.port}`);
    await logged.promise;
  } finally {
    await server.shutdown();
  }
  return records.map(({ status, aborted }) => ({ status, aborted }));
}

it("a WebSocket works through wrapFetch()", async () => {
  const closed = Promise.withResolvers();
  const records = await serving((request) => {
    const { socket, response } = Deno.upgradeWebSocket(request);
    socket.onopen = () => socket.send("hello");
    socket.onclose = closed.resolve;
    return response;
  }, async (host) => {
    const socket = new WebSocket(`ws://${host}`);
    assertEquals((await new Promise((resolve) => socket.onmessage = resolve)).data, "hello");
    socket.close();
    await Promise.all([closed.promise, new Promise((resolve) => socket.onclose = resolve)]);
  });
  assertEquals(records, [{ status: 101, aborted: undefined }]);
});

it("a client that leaves an event stream gives one closing record", async () => {
  const records = await serving(() => {
    let timer;
    const body = new ReadableStream({
      start: (source) =>
        void (timer = setInterval(
          () => source.enqueue(new TextEncoder().encode("data: 1\n\n")),
          5,
        )),
      cancel: () => clearInterval(timer),
    });
    return new Response(body, { headers: { "content-type": "text/event-stream" } });
  }, async (host) => {
    const reader = (await fetch(`http://${host}`)).body.getReader();
    assertEquals(new TextDecoder().decode((await reader.read()).value).slice(0, 7), "data: 1");
    await reader.cancel();
  });
  assertEquals(records, [{ status: 200, aborted: true }]);
});
