// What a server tells the client of a write about trying again.
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Hono } from "hono";
import {
  KitError,
  retry,
  TimeoutError,
  toResponse,
  UnavailableError,
  wrap,
} from "../../errors/mod.ts";
import { clientFetch, memoryHandler, wrapFetch, wrapWorker } from "../../handlers/mod.ts";
import { loadConfig } from "../../web/config/mod.ts";
import { nextTurn, testLogger } from "../support.ts";
import { testApp } from "./support.ts";

const logger = testLogger().log;
const SERVERS = {
  createApp: (handler) => testApp().app.all("/", handler).fetch,
  wrapFetch: (handler) => wrapFetch(handler, { logger }),
  "wrapFetch, with toResponse in the handler": (handler) =>
    wrapFetch(() => handler().catch((error) => toResponse(error)), { logger }),
  "createApp, with toResponse in the handler": (handler) =>
    testApp().app.all("/", () => handler().catch((error) => toResponse(error))).fetch,
  "wrapWorker around Hono": (handler) => {
    const worker = wrapWorker(new Hono().all("/", handler), { handler: memoryHandler() });
    return (request) => worker.fetch(request, {}, { waitUntil() {} });
  },
  "toResponse alone": (handler) => (request) =>
    handler().catch((error) => toResponse(error, { request })),
};

/** How often a handler has run for a POST, for a POST with a key, and for a PUT. */
async function runsOf(serve, work) {
  const counts = [];
  const keyed = { "idempotency-key": "k1" };
  for (const init of [{ method: "POST" }, { method: "POST", headers: keyed }, { method: "PUT" }]) {
    let runs = 0;
    const handler = serve(async () => (runs++, await work()));
    const api = clientFetch({ fetch: (input, init) => handler(new Request(input, init)) });
    await retry(() => api("http://shop/", init), { delay: 0 }).catch(() => {});
    counts.push(runs);
  }
  return counts;
}

const lost = () => Promise.reject(new TypeError("fetch failed"));
const bank = (status) => () =>
  clientFetch({ fetch: () => new Response("", { status }) })("http://bank/");
const throwing = (error) => () => Promise.reject(error);

const INFERRED = {
  "a lost connection": lost,
  "a lost connection under a 503": () =>
    lost().catch((cause) => Promise.reject(wrap(cause, "no bank", { status: 503 }))),
  "another service's 503": bank(503),
  "another service's 429": bank(429),
  "another service's 503 that is passed on": () =>
    bank(503)().catch((error) => Promise.reject(error.with({ status: error.status }))),
  "the runtime's timeout": throwing(new DOMException("too late", "TimeoutError")),
  "the kit's timeout": throwing(new TimeoutError()),
};
const ON_PURPOSE = {
  "UnavailableError": throwing(new UnavailableError()),
  "a 500": throwing(new KitError("not yet", { retryable: true })),
  "a layer over a lost connection": () =>
    lost().catch((cause) => Promise.reject(wrap(cause, "nothing is stored", { retryable: true }))),
};

for (const [name, serve] of Object.entries(SERVERS)) {
  describe(`a write to ${name}`, () => {
    it("is not repeated for a failure that befell its handler", async () => {
      for (const [what, work] of Object.entries(INFERRED)) {
        assertEquals(await runsOf(serve, work), [1, 3, 3], what);
      }
    });

    it("is repeated for what its handler throws as retryable", async () => {
      for (const [what, work] of Object.entries(ON_PURPOSE)) {
        assertEquals(await runsOf(serve, work), [3, 3, 3], what);
      }
    });
  });
}

it("requestTimeout tells a client in any language not to repeat a write", async () => {
  const { app } = testApp({ config: loadConfig({ server: { requestTimeout: "5ms" } }) });
  const handlers = [];
  app.all("/", () => new Promise((resolve) => handlers.push(resolve)));
  const said = [];
  for (const method of ["POST", "GET"]) {
    const { status, retryable } = await (await app.request("/", { method })).json();
    said.push([status, retryable]);
  }
  assertEquals(said, [[504, false], [504, undefined]]);
  for (const end of handlers) end(new Response());
  await nextTurn();
});
