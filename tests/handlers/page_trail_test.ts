// A page's records as its server logs them. What needs a page's events is in tests/deno/page_test.ts
// and tests/runtimes/browsers/.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { NotFoundError, wrap } from "../../errors/mod.ts";
import { setupPage } from "../../handlers/hosts/page/mod.ts";
import { clientFetch, receiveLogs, requestLogger, wrapFetch } from "../../handlers/mod.ts";
import { revokedProxy, testLogger, thrownBy } from "../support.ts";

const TOKEN = `ghp_${"Zq7X".repeat(9)}`;

/** A server that takes a page's records in a request with ids of its own. */
function server() {
  const { log: logger, records } = testLogger();
  const serve = wrapFetch((request) => receiveLogs(requestLogger(request))(request), {
    logger,
    level: () => "silent",
  });
  const traceparent = `00-${"a".repeat(32)}-${"b".repeat(16)}-01`;
  const headers = { "x-request-id": "upload", traceparent };
  const post = (body) =>
    serve(new Request("http://localhost/logs", { method: "POST", headers, body }));
  return { records, post };
}

/** What the server logs of a page that does `work`, and the text that was sent to it. */
async function visit(work) {
  const { records, post } = server();
  let sent = "";
  const log = setupPage({
    url: "/logs",
    handler: { handle() {} },
    fetch: (_, { body }) => (sent += body, post(body)),
  });
  try {
    await work(log);
  } finally {
    await log.close();
  }
  const trails = records.map(({ fields }) =>
    fields.client.trail?.map(({ time: _time, durationMs: _durationMs, ...step }) => step)
  );
  return { records, trails, sent };
}

/** What the server logs of a record that anyone may post. */
async function received(more) {
  const { records, post } = server();
  await post(
    JSON.stringify([{ time: 1, level: "error", name: "", message: "x", fields: {}, ...more }]),
  );
  return records[0].fields;
}

const shop = wrapFetch((request) => {
  if (request.url.includes("/orders/8")) throw new NotFoundError("no order");
  return new Response("ok");
}, { logger: testLogger().log });
const api = clientFetch({ fetch: (input, init) => shop(new Request(input, init)) });
const withId = (id) => ({ headers: { "x-request-id": id } });

describe("a page's trail", () => {
  it("has the last 20 records below the level, and only a record with an error has it", async () => {
    const { trails } = await visit((log) => {
      for (let i = 0; i < 30; i++) log.named("cart").debug(`step ${i}`, { i });
      log.error("no error in this one");
      log.warn("slow", { error: new Error("timeout") });
    });
    const step = (i) => ({ type: "log", level: "debug", message: `step ${i + 10}` });
    assertEquals(trails, [undefined, Array.from({ length: 20 }, (_, i) => step(i))]);
  });

  it("has each call of a clientFetch, with its status and the server's id", async () => {
    const offline = clientFetch({ fetch: () => Promise.reject(new TypeError("Failed to fetch")) });
    const { trails } = await visit(async (log) => {
      await api("http://localhost/orders/7?email=ann", withId("r7"));
      await thrownBy(() => api("http://localhost/orders/8", withId("r8")));
      log.error("failed", await thrownBy(() => offline("http://localhost/pay", { method: "PUT" })));
    });
    const call = { type: "fetch", method: "GET" };
    assertEquals(trails, [[
      { ...call, url: "http://localhost/orders/7", status: 200, requestId: "r7" },
      { ...call, url: "http://localhost/orders/8", status: 404, requestId: "r8" },
      { ...call, method: "PUT", url: "http://localhost/pay" },
    ]]);
  });

  it("hides secrets before they leave the page, and cuts a long text", async () => {
    const { trails: [trail], sent } = await visit(async (log) => {
      log.debug(`signed in with ${TOKEN}`);
      log.debug("tried Zq7X-horse-battery", { password: "Zq7X-horse-battery" });
      log.debug(`${"x ".repeat(145)}${TOKEN} ${"y".repeat(999)}`);
      await api(`http://localhost/keys/${TOKEN}`);
      log.error(new Error("failed"));
    });
    assert(!sent.includes("Zq7X"), sent);
    assertEquals(trail.map(({ message, url }) => message ?? url), [
      "signed in with [REDACTED]",
      "tried [REDACTED]",
      `${"x ".repeat(145)}[REDACTED]`,
      "http://localhost/keys/[REDACTED]",
    ]);
  });

  it("calls no lazy fields, and costs no error its record", async () => {
    let calls = 0;
    const { records, trails } = await visit((log) => {
      log.debug("lazy", () => ({ calls: ++calls }));
      log.debug("revoked", revokedProxy());
      log.debug(revokedProxy());
      log.debug();
      log.error("failed", new Error("x"));
    });
    assertEquals([calls, records[0].message, trails[0].length], [0, "failed", 4]);
  });

  it("is cut to 20 steps and redacted again by the server", async () => {
    const { client } = await received({ trail: new Array(50).fill({ message: TOKEN }) });
    assertEquals(client.trail, new Array(20).fill({ message: "[REDACTED]" }));
    assertEquals((await received({ trail: "rubbish" })).client.trail, undefined);
  });
});

describe("a page's record on the server", () => {
  it("has the id of the request that failed, and none of the upload's", async () => {
    const { records } = await visit(async (log) => {
      const error = await thrownBy(() => api("http://localhost/orders/8", withId("r8")));
      log.error("direct", error);
      log.error("wrapped", wrap(error, "cannot show order"));
      log.error("its own", new Error("x"));
      log.info("no error");
    });
    assertEquals(records.map(({ fields: { client: _client, ...ids } }) => ids), [
      { requestId: "r8" },
      { requestId: "r8" },
      {},
      {},
    ]);
  });

  it("takes no id that is unsafe or secret", async () => {
    const idFor = async (requestId) =>
      (await received({ fields: { error: { name: "Error", message: "x", requestId } } })).requestId;
    for (const id of ["a\nb", "x".repeat(129), { a: 1 }]) assertEquals(await idFor(id), undefined);
    assertEquals(await idFor(TOKEN), "[REDACTED]");
  });

  it("has its page with the route after #, and with no query or list of values", async () => {
    for (
      const [given, kept] of [
        ["/cart?q=1", "/cart"],
        ["/?q=1#/orders/7", "/#/orders/7"],
        ["/#/orders/7?email=ann", "/#/orders/7"],
        ["/back#state=1&code=2", "/back"],
      ]
    ) {
      const { client } = await received({ page: `https://shop.test${given}` });
      assertEquals(client.page, `https://shop.test${kept}`);
    }
    assertEquals((await received({ page: 7 })).client.page, undefined);
  });

  it("is not slow to log with a huge address", async () => {
    const started = Date.now();
    assertEquals((await received({ page: "#".repeat(200_000) })).client.page, "#".repeat(300));
    assert(Date.now() - started < 3000);
  });
});
