// Requests at the edges, under each adapter and with real sockets: a client that leaves during its
// upload, and a process that is told to end.
import assert from "node:assert/strict";
import { connect } from "node:net";
import { describe, it } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { until, withCollector } from "../collector.ts";
import { program, RUNTIMES, shell } from "./children.mjs";

const SERVERS = `
  import http from "node:http";
  import { pipeline } from "node:stream/promises";
  import { text } from "node:stream/consumers";
  import { serve } from "@hono/node-server";
  import express from "express";
  import Fastify from "fastify";
  import { Hono } from "hono";
  import { errors } from "../../dist/mod.js";
  import { createApp, logRequests } from "../../dist/web/mod.js";
  const { answerNodeProblems, logNodeRequests, wrapFetch } = handlers;
  const at = { hostname: "127.0.0.1", port: 0 };
  const onFetch = (fetch) => new Promise((done) =>
    globalThis.Deno ? Deno.serve({ ...at, onListen: ({ port }) => done(port) }, fetch)
      : globalThis.Bun ? done(Bun.serve({ ...at, fetch }).port)
      : serve({ ...at, fetch }, ({ port }) => done(port)));
  const onNode = (handler) => new Promise((done) => {
    const server = http.createServer(handler).listen(0, at.hostname, () => done(server.address().port));
  });
  const echo = async (request) => Response.json(await request.json());
  const logged = logNodeRequests();`;

const ADAPTERS = {
  wrapFetch: "onFetch(wrapFetch(echo))",
  "wrapFetch with toResponse": "onFetch(wrapFetch((r) => echo(r).catch(errors.toResponse)))",
  "wrapFetch that reads late": `onFetch(wrapFetch(async (request) =>
    (await new Promise((done) => setTimeout(done, 130)), await echo(request))))`,
  logRequests: `onFetch(new Hono().use(logRequests()).onError((_, c) => c.text("", 500))
    .post("/", (c) => echo(c.req)).fetch)`,
  createApp: 'onFetch(createApp().post("/", (c) => echo(c.req)).fetch)',
  "node:http": "onNode((req, res) => logged(req, res, async () => res.end(await text(req))))",
  Express: `onNode(express().use(logged, express.json()).post("/", (_, res) => res.end())
    .use(answerNodeProblems()))`,
  Fastify: `Fastify().addHook("onRequest", logged).setErrorHandler(answerNodeProblems())
    .post("/", () => "").listen({ host: at.hostname, port: 0 }).then((url) => new URL(url).port)`,
};

const recordsIn = (text) => text.split("\n").filter((line) => line[0] === "{").map(JSON.parse);
const post = (port) =>
  fetch(`http://127.0.0.1:${port}/`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: "{}",
  });

for (const [runtime, command] of Object.entries(RUNTIMES)) {
  const start = async (t, servers, options = "{}") => {
    const path = program(`${SERVERS} setup(process, ${options});
      console.log("ports", JSON.stringify(await Promise.all([${servers}])));`);
    const running = shell(
      `exec ${command.replace("--no-config", "--node-modules-dir=manual")} ${path}`,
    );
    t.after(() => running.child.kill("SIGKILL"));
    await until(() => /ports .*\n/.test(running.output.out));
    return { ...running, ports: JSON.parse(/ports (.*)/.exec(running.output.out)[1]) };
  };

  describe(runtime, () => {
    it("records a client that leaves during its upload as 499, and as nothing else", async (t) => {
      const { ports, output } = await start(t, Object.values(ADAPTERS));
      for (const [i, name] of Object.keys(ADAPTERS).entries()) {
        for (
          const start of [
            "content-length: 99\r\n\r\n{",
            "transfer-encoding: chunked\r\n\r\n1\r\n{\r\n",
          ]
        ) {
          const from = output.out.length;
          const socket = connect(ports[i], "127.0.0.1");
          socket.write(`POST / HTTP/1.1\r\nhost: a\r\ncontent-type: application/json\r\n${start}`);
          await sleep(100);
          socket[start.startsWith("content") ? "resetAndDestroy" : "destroy"]();
          await until(() => output.out.length > from);
          await sleep(50); // for a record too many to arrive
          const got = recordsIn(output.out.slice(from)).map((
            one,
          ) => [one.level, one.status, one.aborted]);
          assert.deepEqual(got, [["info", 499, true]], name);
        }
      }
    });

    it("still records the failure of a server that an upload is passed on to", async (t) => {
      const { ports, output } = await start(t, [
        `onNode((req) => req.socket.destroy()).then((port) => onNode((req, res) =>
          logged(req, res, () => new Promise((_, fail) =>
            pipeline(req, http.request({ ...at, port, method: "POST" }).on("error", fail)).catch(fail)))))`,
      ]);
      const socket = connect(ports[0], "127.0.0.1").on("error", () => {});
      t.after(() => socket.destroy());
      socket.write("POST / HTTP/1.1\r\nhost: a\r\ncontent-length: 99\r\n\r\n{");
      await until(() => recordsIn(output.out).some(({ level }) => level === "error"));
    });

    it("turns requests away after SIGTERM, and ships all that were served", (t) =>
      withCollector([], async (collector) => {
        const also = `handlers.httpHandler({ url: "${collector.url}", encode: JSON.stringify,
          fetch: (...args) => new Promise((far) => setTimeout(far, 300)).then(() => fetch(...args)) })`;
        const { ports, child, ended } = await start(
          t,
          Object.values(ADAPTERS),
          `{ also: ${also} }`,
        );
        const [served, refused] = [[], new Set()];
        const clients = ports.map(async (port) => {
          for (let response; (response = await post(port).catch(() => {}));) {
            await response.text().catch(() => {});
            if (response.status === 503) refused.add(port);
            else served.push(response.headers.get("x-request-id"));
          }
        });
        await until(() => served.length > 200);
        child.kill("SIGTERM");
        const [{ signal, err }] = await Promise.all([ended, ...clients]);
        const shipped = collector.text();
        assert.deepEqual([signal, refused.size, served.filter((id) => !shipped.includes(id))], [
          "SIGTERM",
          ports.length,
          [],
        ]);
        assert.doesNotMatch(err, /Logging failed/);
      }));
  });
}
