// A route's parameter with a sensitive name is hidden in the closing record's path.
import { assertEquals } from "@std/assert";
import { it } from "@std/testing/bdd";
import { Hono } from "hono";
import { annotate, wrapFetch } from "../../handlers/mod.ts";
import { logRequests } from "../../web/mod.ts";
import { testLogger } from "../support.ts";
import { testApp } from "./support.ts";

const R = "[REDACTED]";
const ok = () => new Response("ok");

it("a Hono app hides them, whoever answers", async () => {
  const { log, records } = testLogger();
  const [kit, plain] = [testApp(), { app: new Hono().use(logRequests({ logger: log })), records }];
  for (const { app, records } of [kit, plain]) {
    app.use("/locked/*", (c, _next) => c.text("no", 401));
    app.get("/reset/new", ok).get("/reset/:token", ok).get("/locked/:apiKey/:id", ok)
      .get("/verify/:code", ok).get("/raw/:dir{[^/]+}/:secret{.+}", ok)
      .route("/invite/:inviteToken", new Hono().get("/users/:id", ok));
    const paths = {
      "/reset/new": "/reset/new",
      "/reset/a%2Fb+%C3%A9": `/reset/${R}`,
      "/locked/k1k1/7": `/locked/${R}/7`,
      "/verify/PT": "/verify/PT",
      "/verify/0f1e2d3c4b5a69788796": `/verify/${R}`,
      "/raw/docs/s1/s2": `/raw/docs/${R}/${R}`,
      "/invite/t0k3n/users/7": `/invite/${R}/users/7`,
    };
    for (const path in paths) await app.request(path);
    assertEquals(records.map(({ fields }) => fields.path), Object.values(paths));
  }
  const { status } = await kit.app.request("/reset/t0k3n", { method: "POST" });
  assertEquals([status, kit.records.at(-1).fields.path], [405, `/reset/${R}`]);
});

it("wrapFetch() takes them from what a framework passes, or from an annotated route", async () => {
  const { log, records } = testLogger({ redact: { keys: ["iban"] } });
  const request = () => new Request("http://shop/pay/PT50/7");
  const params = { iban: "PT50", id: "7" };
  const serve = wrapFetch(ok, { logger: log });
  await serve(Object.assign(request(), { params })); // Bun
  await serve(request(), { params }); // SvelteKit
  await serve(request(), { params: Promise.resolve(params) }); // Next
  for (const route of ["/pay/:iban/:id", "/(shop)/pay/[iban]/[id]", "/pay/{iban}/{id}"]) {
    await wrapFetch((request) => (annotate(request, { route }), ok()), { logger: log })(request());
  }
  assertEquals(records.map(({ fields }) => fields.path), Array(6).fill(`/pay/${R}/7`));
});
