// A server's whole life, in a process of its own on each runtime.
import assert from "node:assert/strict";
import { once } from "node:events";
import { Agent, get } from "node:http";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import process from "node:process";
import { describe, it } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import { root } from "../../scripts/install.mjs";
import { program, RUNTIMES, shell } from "./children.mjs";

const service = (settings, { logger = "setup(process)", more = "" } = {}) =>
  program(`
    import { createApp, serve } from "../../dist/web/mod.js";
    import { loadConfig } from "../../dist/web/config/mod.js";
    const db = { isOpen: true, [Symbol.asyncDispose ?? Symbol.for("nodejs.asyncDispose")]() {
      db.isOpen = false;
      app.log.info("closed");
    } };
    const config = loadConfig({ server: ${JSON.stringify({ port: 0, ...settings })} });
    const app = createApp({ config, logger: ${logger}, services: { db } });
    app.get("/feed", (c) => c.body(new ReadableStream({ start: (s) => s.enqueue(Uint8Array.of(65)) })));
    app.get("/:ms", async (c) => {
      await new Promise((resolve) => setTimeout(resolve, +c.req.param("ms")));
      if (!db.isOpen) throw new Error("the database is closed");
      return c.text("done");
    });
    const server = globalThis.Deno?.serve ?? globalThis.Bun?.serve ?? (await import("@hono/node-server")).serve;
    const running = await serve(app, { server, signals: process });
    ${more}`);

async function started(line, env) {
  const { child, output, ended } = shell(`exec ${line}`, env);
  let hasEnded = false;
  ended.then(() => hasEnded = true);
  for (;; await pause(10)) {
    const [url] = /http:\/\/127[\d.:]+\d/.exec(output.out) ?? [];
    if (url) return { child, url, ended };
    assert.ok(!hasEnded, output.out + output.err);
  }
}

const records = (out) => out.trim().split("\n").map((line) => JSON.parse(line));
const messages = (out) => records(out).map(({ msg }) => msg).filter((msg) => msg !== "request");

/** Gives the status and the body, or the code of what went wrong. */
const request = (url, agent = false) =>
  new Promise((resolve) => {
    get(url, { agent }, (response) => {
      let body = "";
      response.on("data", (text) => body += text).on("error", ({ code }) => resolve(code))
        .on("end", () => resolve(`${response.statusCode} ${body}`));
    }).on("error", ({ code }) => resolve(code));
  });

// Deno must find Hono too.
const Deno = RUNTIMES.Deno.replace("--no-config", "--node-modules-dir=manual");

for (const [name, runtime] of Object.entries({ ...RUNTIMES, Deno })) {
  describe(`serve() on ${name}`, () => {
    for (const [signal, logger] of [["SIGTERM", "setup(process)"], ["SIGINT", "undefined"]]) {
      it(`fails no request under load at ${signal}, with the logger ${logger}`, async () => {
        const { child, url, ended } = await started(`${runtime} ${service({}, { logger })}`);
        const agent = new Agent({ keepAlive: true });
        const answers = [];
        const clients = Array.from({ length: 40 }, async (_, i) => {
          for (
            let answer;
            (answer = await request(`${url}/${20 + i * 5}`, agent)) !== "ECONNREFUSED";
          ) {
            answers.push(answer);
          }
        });
        const slow = request(`${url}/1500`);
        await pause(600);
        child.kill(signal);
        await Promise.all(clients);
        const { code, out, err } = await ended;
        assert.deepEqual([...new Set([...answers, await slow])], ["200 done"]);
        assert.deepEqual([code, err], [0, ""]);
        assert.equal(out.match(/\brequest\b/g).length, answers.length + 1);
        assert.deepEqual(out.match(/listening|stopping|closed|stopped/g), [
          "listening",
          "stopping",
          "closed",
          "stopped",
        ]);
      });
    }

    it("cuts off a request at the deadline, and ends with a failure", async () => {
      const { child, url, ended } = await started(
        `${runtime} ${service({ shutdownTimeout: 300 })}`,
      );
      const slow = request(`${url}/50000`);
      await pause(300);
      child.kill("SIGTERM");
      const { code, out, err } = await ended;
      assert.deepEqual([code, err, await slow], [1, "", "ECONNRESET"]);
      assert.deepEqual(messages(out), ["listening", "stopping", "closed", "stopped"]);
      assert.equal(records(out).find(({ msg }) => msg === "stopped").error.context.requests, 1);
    });

    it("ends well in spite of a feed, an idle connection and an interval", async () => {
      const path = service({ shutdownTimeout: 500 }, { more: "setInterval(() => {}, 100)" });
      const { child, url, ended } = await started(`${runtime} ${path}`);
      await request(`${url}/0`, new Agent({ keepAlive: true }));
      const feed = request(`${url}/feed`);
      await pause(300);
      child.kill("SIGTERM");
      const { code, out, err } = await ended;
      await feed;
      assert.deepEqual([code, err, messages(out).at(-1)], [0, "", "stopped"]);
    });

    it("lets the program end after close()", async () => {
      const path = service({}, { more: "await running.close()" });
      const { code, out } = await shell(`${runtime} ${path}`).ended;
      assert.deepEqual([code, messages(out).at(-1)], [0, "stopped"]);
    });

    it("names the address that is taken", async () => {
      const taken = createServer().listen(0, "127.0.0.1");
      await once(taken, "listening");
      const { port } = taken.address();
      const { code, out } = await shell(`${runtime} ${service({ port })}`).ended;
      taken.close();
      assert.equal(code, 1);
      assert.ok(out.includes(`Cannot listen at 127.0.0.1:${port}`), out);
    });

    it("ends a client that never finishes its headers, or says that it cannot", async () => {
      const { child, url, ended } = await started(`${runtime} ${service({ headerTimeout: 200 })}`);
      if (name === "Node") {
        const socket = connect(new URL(url).port, "127.0.0.1");
        socket.write("GET /0 HTTP/1.1\r\n");
        assert.match(`${await once(socket, "data")}`, /^HTTP\/1.1 408/);
      }
      child.kill("SIGTERM");
      const ignored = records((await ended).out).flatMap(({ ignored = [] }) => ignored);
      assert.deepEqual(ignored, name === "Node" ? [] : ["headerTimeout"]);
    });
  });
}

const newNode = process.env.KIT_NEW_NODE ??
  (parseInt(process.versions.node) >= 22 && process.execPath);

it("the products example runs on Node", { skip: !newNode }, async () => {
  const line = `"${newNode}" "${join(root, "examples/products/main.ts")}"`;
  const { child, url, ended } = await started(line, { PORT: "0" });
  assert.match(await request(`${url}/products`), /^200 .*"total":0/);
  child.kill("SIGTERM");
  assert.equal((await ended).code, 0);
});
