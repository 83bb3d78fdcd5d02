// What the adapter for Node learns from real Express and Fastify, over loopback.
import { assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import express5 from "express";
import express4 from "express4";
import fastify from "fastify";
import { AsyncLocalStorage } from "node:async_hooks";
import { once } from "node:events";
import http from "node:http";
import { answerNodeProblems, logNodeRequests } from "../../handlers/mod.ts";
import { until } from "../collector.ts";
import { testLogger } from "../support.ts";

/** Sends one request for each path, and gives the records. */
async function recordsOf(makeServer, paths, init) {
  const { log, records } = testLogger({ context: new AsyncLocalStorage() });
  const logged = logNodeRequests({ logger: log, include: ["route", "ip"] });
  const server = (await makeServer(logged, log)).listen(0, "127.0.0.1");
  await once(server, "listening");
  try {
    for (const path of paths) {
      await (await fetch(`http://127.0.0.1:${server.address().port}${path}`, {
        redirect: "manual",
        ...init,
      })).text();
    }
    await until(() =>
      records.filter(({ message }) => message === "request").length === paths.length
    );
  } finally {
    server.closeAllConnections();
    await new Promise((resolve) => server.close(resolve));
  }
  return records;
}

const forwarded = { headers: { "x-forwarded-for": "203.0.113.7" } };
const facts = (records) => records.map(({ fields }) => [fields.status, fields.route, fields.ip]);

it("the listeners of a body have the request's id", async () => {
  const records = await recordsOf(
    (logged, log) =>
      http.createServer((req, res) =>
        logged(req, res, () => req.resume().on("end", () => (log.info("read"), res.end())))
      ),
    ["/"],
    { method: "POST", body: "a".repeat(200_000), headers: { "x-request-id": "r1" } },
  );
  assertEquals(records.map(({ message, fields }) => [message, fields.requestId]), [["read", "r1"], [
    "request",
    "r1",
  ]]);
});

for (const [name, express] of Object.entries({ "Express 4": express4, "Express 5": express5 })) {
  it(`${name} gives its route, also after an error, and its own idea of the address`, async () => {
    const app = (trusts) => (logged) => {
      const orders = express.Router().get("/:id", ({ params: { id } }, res) => {
        if (id === "moved") throw Response.redirect("http://shop/in", 303);
        if (id === "bad") throw new Error("no");
        res.end();
      });
      return http.createServer(
        express().set("trust proxy", trusts).use(logged).use("/orders", orders).use(
          answerNodeProblems(),
        ),
      );
    };
    assertEquals(
      facts(
        await recordsOf(
          app(false),
          ["/orders/7?a=b/c", "/orders/bad", "/orders/moved", "/none"],
          forwarded,
        ),
      ),
      [
        [200, "/orders/:id", "127.0.0.1"],
        [500, "/orders/:id", "127.0.0.1"],
        [303, "/orders/:id", "127.0.0.1"],
        [404, undefined, "127.0.0.1"],
      ],
    );
    assertEquals(facts(await recordsOf(app(true), ["/orders/7"], forwarded))[0][2], "203.0.113.7");
  });

  it(`${name} has a sensitive parameter hidden, whoever answers`, async () => {
    const ok = (_, res) => res.end();
    const server = (logged) =>
      http.createServer(
        express().use(logged).use("/locked", (_, res) => res.sendStatus(401))
          .get("/reset/new", ok).get("/reset/:token", ok).get("/locked/:token", ok)
          .get("/bad/:token", () => JSON.parse(""))
          .use("/invite/:token", express.Router().get("/users/:id", ok))
          .use(answerNodeProblems()),
      );
    const paths = ["/reset/new", "/reset/*", "/locked/*", "/bad/*", "/invite/*/users/7"];
    const records = await recordsOf(server, paths.map((path) => path.replace("*", "t0%2Fk3n")));
    assertEquals(records.map(({ fields }) => fields.path.replace("[REDACTED]", "*")), paths);
    assertEquals(records.at(-1).fields.route, "/invite/[REDACTED]/users/:id");
  });
}

it("Fastify gives its route, and has a sensitive parameter hidden", async () => {
  const records = await recordsOf(
    async (logged) => {
      const app = fastify().addHook("onRequest", logged).get("/orders/:token", () => "ok");
      await app.ready();
      return app.server;
    },
    ["/orders/7", "/none"],
    forwarded,
  );
  assertEquals(facts(records), [[200, "/orders/:token", "127.0.0.1"], [
    404,
    undefined,
    "127.0.0.1",
  ]]);
  assertEquals(records[0].fields.path, "/orders/[REDACTED]");
});
