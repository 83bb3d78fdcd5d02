import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Hono } from "hono";
import { hc } from "hono/client";
import { defineError, retry, toResponse, UnavailableError } from "../../errors/mod.ts";
import { clientFetch, requestLogger, runJob, wrapFetch } from "../../handlers/mod.ts";
import { testLogger } from "../support.ts";

const NoPage = defineError("NoPage", { message: "no page {url}", code: "NO_PAGE", status: 404 });
const TRACEPARENT = "00-4bf92f3577b34da6a3ce929d0e0e4736-00f067aa0ba902b7-01";

/** A `fetch` that keeps its requests. */
function recording(answer = () => new Response("ok")) {
  const requests = [];
  const fetch = (input, init) => (requests.push(new Request(input, init)), answer());
  const ids = () =>
    requests.map(({ headers }) => [headers.get("x-request-id"), headers.get("traceparent")]);
  return { fetch, requests, ids };
}

/** A storage whose scope lasts as long as its work does, which is enough for one request at a time. */
function oneAtATime() {
  let store;
  return {
    getStore: () => store,
    run(fields, work) {
      store = fields;
      return Promise.resolve().then(work).finally(() => store = undefined);
    },
  };
}

const incoming = () =>
  new Request("http://shop/", { headers: { "x-request-id": "r1", traceparent: TRACEPARENT } });

describe("clientFetch()", () => {
  it("returns a response below 400 unread, and writes one debug record", async () => {
    const { log, records } = testLogger({ level: "debug" });
    for (const status of [200, 302, 399]) {
      const response = new Response("body", { status });
      assert(
        await clientFetch({ logger: log, fetch: () => response })("http://shop/a") === response,
      );
      assertEquals(await response.text(), "body");
    }
    const [{ level, message, fields: { durationMs, ...fields } }] = records;
    assertEquals([records.length, level, message, typeof durationMs], [
      3,
      "debug",
      "fetch",
      "number",
    ]);
    assertEquals(fields, { method: "GET", url: "http://shop/a", status: 200 });
  });

  it("throws the server's class, with the method and the URL without its query beside its parameters", async () => {
    const api = clientFetch({
      errors: [NoPage],
      fetch: () => toResponse(new NoPage({ url: "/a" })),
    });
    const url = "http://shop/a?api_key=hunter2";
    for (
      const args of [[url, { method: "post" }], [new URL(url), { method: "POST" }], [
        new Request(url, { method: "POST" }),
      ]]
    ) {
      const error = await assertRejects(() => api(...args), NoPage, "no page /a");
      assertEquals([error.context, error.params, error.upstream], [
        { method: "POST", url: "http://shop/a" },
        { url: "/a" },
        true,
      ]);
    }
  });

  it("names the call in a failure to connect, and logs it", async () => {
    const { log, records } = testLogger({ level: "debug" });
    const failure = new TypeError("fetch failed");
    const api = clientFetch({ logger: log, fetch: () => Promise.reject(failure) });
    const error = await assertRejects(
      () => api("http://shop/a?key=1"),
      Error,
      "GET http://shop/a failed",
    );
    assert(error.cause === failure && error.context.method === "GET");
    assertEquals(records.map(({ fields }) => fields.error.cause.message), ["fetch failed"]);
  });

  it("passes on the scope's ids, unless the caller has set them", async () => {
    const { fetch, ids, requests } = recording();
    const api = clientFetch({ fetch });
    const own = { "X-Request-Id": "mine", authorization: "a" };
    await wrapFetch(async () => {
      await api("http://bank/");
      await api("http://bank/", { headers: own });
      await api(new Request("http://bank/", { method: "PUT", body: "b", headers: own }));
      return await api("http://bank/", new Request("http://shop/", { method: "DELETE" }));
    }, { logger: testLogger({ context: oneAtATime() }).log })(incoming());
    await api("http://bank/");
    assertEquals(ids(), [["r1", TRACEPARENT], ["mine", TRACEPARENT], ["mine", TRACEPARENT], [
      "r1",
      TRACEPARENT,
    ], [null, null]]);
    const [, , put, removal] = requests;
    assertEquals([put.headers.get("authorization"), await put.text(), removal.method], [
      "a",
      "b",
      "DELETE",
    ]);
    assertEquals(Object.keys(own), ["X-Request-Id", "authorization"]);
  });

  it("takes them from a request's logger where there is no scope, and from a scope made by hand", async () => {
    const { fetch, ids } = recording();
    const { log, records } = testLogger();
    const handler = (request) =>
      clientFetch({ fetch, logger: requestLogger(request).named("bank") })("http://bank/");
    await wrapFetch(handler, { logger: log })(incoming());
    for (const requestId of ["r2", "no\nheader"]) {
      let sent;
      log.scope(
        { requestId },
        () => void (sent = clientFetch({ fetch, logger: log })("http://bank/")),
      );
      await sent;
    }
    assertEquals(ids(), [["r1", TRACEPARENT], ["r2", null], [null, null]]);
    assertEquals(Object.getOwnPropertySymbols(records[0].fields), []);
  });

  it("works inside retry", async () => {
    const { fetch, requests } = recording(() =>
      requests.length < 3 ? toResponse(new UnavailableError()) : new Response("ok")
    );
    const api = clientFetch({ fetch });
    const response = await retry(({ signal }) => api("http://bank/", { signal }), { delay: 0 });
    assertEquals([await response.text(), requests.length], ["ok", 3]);
  });

  it("is a fetch for Hono's client", async () => {
    const app = new Hono().post(
      "/pages/:name",
      async (c) => toResponse(new NoPage({ url: c.req.param("name") + (await c.req.json()).end })),
    );
    const client = hc("http://shop", {
      fetch: clientFetch({ errors: [NoPage], fetch: app.request }),
    });
    await assertRejects(
      () => client.pages[":name"].$post({ param: { name: "a" }, json: { end: "z" } }),
      NoPage,
      "no page az",
    );
  });

  it("refuses wrong options", () => {
    assertThrows(() => clientFetch({ errors: NoPage }), TypeError, "errors must be");
    assertThrows(
      () => clientFetch({ fetch: "http://shop" }),
      TypeError,
      "fetch must be a function, or",
    );
  });
});

describe("the trace that clientFetch() passes on", () => {
  async function passedOn(headers, init) {
    const { fetch, requests } = recording();
    const handler = (request) =>
      clientFetch({ fetch, logger: requestLogger(request) })("http://bank/", init);
    await wrapFetch(handler, { logger: testLogger().log })(
      new Request("http://shop/", { headers }),
    );
    return ["traceparent", "tracestate"].map((name) => requests[0].headers.get(name));
  }
  const traceparent = TRACEPARENT;

  it("has the valid members of its tracestate", async () => {
    const long = `big=${"x".repeat(250)}`;
    for (
      const [tracestate, want] of [
        ["a=1, t@b=2", "a=1,t@b=2"],
        ["a=1,,NO=2,b", "a=1"],
        [`${long},a=1,${long},${long}`, "a=1"],
        ["", null],
      ]
    ) assertEquals(await passedOn({ traceparent, tracestate }), [traceparent, want]);
  });

  it("has no tracestate without its traceparent", async () => {
    assertEquals(await passedOn({ traceparent: "no", tracestate: "a=1" }), [null, null]);
    const own = traceparent.replace("4bf9", "1111");
    assertEquals(
      await passedOn({ traceparent, tracestate: "a=1" }, { headers: { traceparent: own } }),
      [own, null],
    );
  });

  it("is only what was understood of a later version", async () => {
    const later = `cc${traceparent.slice(2, -2)}f1-${"x".repeat(8000)}`;
    assertEquals(await passedOn({ traceparent: later }), [traceparent, null]);
    const { fetch, ids } = recording();
    await runJob("import", (job) => clientFetch({ fetch, logger: job.log })("http://bank/"), {
      id: "j1",
      traceparent: `${later.slice(0, 60)}\r\nx-admin: 1`,
      logger: testLogger().log,
    });
    assertEquals(ids()[0][1], traceparent);
  });
});
