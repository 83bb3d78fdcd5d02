// The app beside other people's middleware, console and signals.
import { assert, assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Hono } from "hono";
import { bodyLimit } from "hono/body-limit";
import { streamSSE } from "hono/streaming";
import { StreamingApi } from "hono/utils/stream";
import { InvalidInputError, wrap } from "../../errors/mod.ts";
import { annotate, captureConsole, requestLogger } from "../../handlers/mod.ts";
import { createLogger } from "../../log/mod.ts";
import { answerProblems, logRequests } from "../../web/mod.ts";
import { nextTurn, testLogger } from "../support.ts";
import { chunks, testApp } from "./support.ts";

it("a request that middleware has replaced keeps its id, its annotations and its secrets", async () => {
  const redact = { values: ["known-value"] };
  const plain = testLogger({ redact });
  const hono = new Hono().use(logRequests({ logger: plain.log }));
  answerProblems(hono);
  for (const { app, records } of [testApp({}, { redact }), { app: hono, records: plain.records }]) {
    app.post("/", bodyLimit({ maxSize: 100 }), async (c) => {
      requestLogger(c.req.raw).info(await c.req.text());
      annotate(c.req.raw, { plan: "pro" });
      throw new InvalidInputError("no known-value");
    });
    const headers = { "x-request-id": "r1" };
    const response = await app.request("/", {
      method: "POST",
      body: chunks("a", "b"),
      duplex: "half",
      headers,
    });
    const { detail, requestId } = await response.json();
    assertEquals([detail, requestId], ["no [REDACTED]", "r1"]);
    assertEquals(records.map(({ message, fields }) => [message, fields.requestId, fields.plan]), [[
      "ab",
      "r1",
      undefined,
    ], ["request", "r1", "pro"]]);
  }
});

it("a signal is thrown on, and a thrown redirect is answered, by createApp too", async () => {
  const { app, records } = testApp({ include: ["route"] });
  const signal = Object.assign(new Error("NEXT_REDIRECT"), {
    digest: "NEXT_REDIRECT;replace;/in;307;",
  });
  app.get("/next/:id", () => Promise.reject(wrap(signal, "loading")));
  app.get("/moved", () => Promise.reject(Response.redirect("http://shop/in", 303)));
  assert(await assertRejects(async () => await app.request("/next/7"), Error) === signal);
  assertEquals((await app.request("/moved")).headers.get("location"), "http://shop/in");
  await app.request("/none");
  assertEquals(
    records.map(({ level, fields }) => [level, fields.status, fields.route, fields.error]),
    [
      ["info", 307, "/next/:id", undefined],
      ["info", 303, "/moved", undefined],
      ["warn", 404, undefined, undefined],
    ],
  );
});

describe("a feed", () => {
  /** The errors in the closing records of some feeds that run side by side. */
  async function errorsOf(...feeds) {
    const { app, records } = testApp();
    const start = nextTurn();
    for (const [i, feed] of feeds.entries()) {
      app.get(`/${i}`, (c) => streamSSE(c, (stream) => start.then(() => feed(stream))));
    }
    await Promise.all(feeds.map(async (_, i) => await (await app.request(`/${i}`)).text()));
    return feeds.map((_, i) =>
      records.find(({ fields }) => fields.path === `/${i}`).fields.error?.message
    );
  }

  /** Runs a test with a silent console, which it must leave as it was. */
  const quietly = (test) => async () => {
    const [print, { close }] = [console.error, StreamingApi.prototype];
    const silent = console.error = () => {};
    try {
      await test();
      assert(
        console.error === silent && StreamingApi.prototype.close === close,
        "something is still patched",
      );
    } finally {
      console.error = print;
    }
  };
  const broken = () => Promise.reject(new Error("broken"));

  it(
    "is healthy if it only logs or prints before it closes",
    quietly(async () => {
      const error = new Error("handled");
      assertEquals(
        await errorsOf(
          async (stream) => (createLogger().error("x"), await stream.close()),
          async (stream) => (console.error(error), await stream.close()),
          (stream) => void (console.error(error), stream.close()),
          broken,
        ),
        [undefined, undefined, undefined, "broken"],
      );
    }),
  );

  it(
    "is watched as before when another app is closed",
    quietly(async () => {
      const other = testApp().app;
      assertEquals(await errorsOf(() => other.close().then(broken)), ["broken"]);
    }),
  );

  it(
    "has its error printed without its secrets",
    quietly(async () => {
      const [silent, printed] = [console.error, []];
      console.error = (value) => printed.push(`${value}`.split("\n")[0]);
      await errorsOf(() => Promise.reject(new Error("no token=abc123")));
      console.error = silent;
      assertEquals(printed.map((line) => line.includes("abc123")), [false]);
    }),
  );

  it(
    "that fails after its client has left has a record, and is printed without its secrets",
    quietly(async () => {
      const [silent, printed] = [console.error, []];
      console.error = (value) => printed.push(`${value}`);
      const { app, records } = testApp();
      const afterLeaving = (work) => (c) =>
        streamSSE(
          c,
          (stream) => new Promise((left) => stream.onAbort(left)).then(nextTurn).then(work),
        );
      app.get("/broken", afterLeaving(() => Promise.reject(new Error("no token=abc123"))));
      app.get("/stopped", afterLeaving(() => AbortSignal.abort().throwIfAborted()));
      app.get("/healthy", afterLeaving(() => {}));
      for (const path of ["/broken", "/stopped", "/healthy"]) {
        await (await app.request(path, { headers: { "x-request-id": path } })).body.cancel();
      }
      for (let turn = 0; turn < 4; turn++) await nextTurn();
      console.error = silent;
      assertEquals(
        records.filter(({ level }) => level === "error")
          .map(({ message, fields }) => [message, fields.requestId, fields.error.message]),
        [["response failed", "/broken", "no token=[REDACTED]"]],
      );
      assertEquals(printed.map((text) => text.includes("abc123")), [false, false]);
    }),
  );

  it("with an onError sends its client no secret", async () => {
    const { app, records } = testApp({}, { redact: { values: ["known-value"] } });
    const fail = () => Promise.reject(new Error("no known-value\nfor token=abc123"));
    app.get("/", (c) => streamSSE(c, fail, () => {}));
    assertEquals(
      await (await app.request("/")).text(),
      "event: error\ndata: no [REDACTED]\ndata: for token=[REDACTED]\n\n",
    );
    assertEquals(records.map(({ level }) => level), ["error"]);
  });

  it(
    "does not get what another feed prints",
    quietly(async () => {
      for (let ticks = 0; ticks < 8; ticks++) {
        const printing = async () => {
          for (let i = 0; i < ticks; i++) await 0;
          console.error("another user's");
          await nextTurn();
        };
        assertEquals(await errorsOf(printing, () => {}), [undefined, undefined]);
      }
    }),
  );

  it(
    "has its failure beside captureConsole, whichever starts first",
    quietly(async () => {
      let restore = captureConsole(testLogger().log);
      assertEquals(await errorsOf(broken), ["broken"]);
      restore();
      const capturing = () => (restore = captureConsole(testLogger().log), broken());
      assertEquals(await errorsOf(capturing), ["broken"]);
      restore();
    }),
  );

  it(
    "that is still open leaves nothing patched after app.close()",
    quietly(async () => {
      const { app } = testApp();
      app.get("/", (c) => streamSSE(c, () => new Promise(() => {})));
      await app.request("/");
      await app.close();
    }),
  );
});
