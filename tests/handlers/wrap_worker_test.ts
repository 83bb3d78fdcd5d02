import { assert, assertEquals, assertRejects, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { defineError, is } from "../../errors/mod.ts";
import {
  annotate,
  memoryHandler,
  requestLogger,
  runJob,
  wrapFetch,
  wrapWorker,
} from "../../handlers/mod.ts";
import { configure, log } from "../../log/mod.ts";
import { consoleCalls, testLogger } from "../support.ts";
import { executionContext, withWorker } from "../worker_support.ts";

const get = (headers) => new Request("http://shop/pay", { headers });
const ok = () => new Response("ok");

describe("wrapWorker()", () => {
  it(
    "makes its options once, at the first event, and writes objects to the console",
    withWorker(async () => {
      const seen = [];
      const worker = wrapWorker({ fetch: ok }, (env) => (seen.push(env), { name: env.NAME }));
      assertEquals(seen, []);
      for (const NAME of ["shop", "other"]) await worker.fetch(get(), { NAME }, executionContext());
      const [[method, { time: _, ...line }]] = consoleCalls(() => log.warn("low", { left: 2 }));
      assertEquals([seen.length, method], [1, "warn"]);
      assertEquals(line, { message: "low", level: "warn", logger: "shop", left: 2 });
    }),
  );

  it(
    "gives every kind of event an id and one closing record",
    withWorker(async ({ wrap, records }) => {
      function handle(event) {
        requestLogger(event).info(this.word);
        annotate(event, { seen: true });
      }
      const events = {
        queue: { queue: "orders", messages: [{}, {}] },
        scheduled: { cron: "0 3 * * *" },
        email: { from: "ada@example.com", rawSize: 90 },
        tail: [{}],
      };
      const worker = wrap({
        word: "mine",
        queue: handle,
        scheduled: handle,
        email: handle,
        tail: handle,
      });
      for (const [name, event] of Object.entries(events)) {
        await worker[name](event, {}, executionContext());
      }
      const [own, closing] = [0, 1].map((rest) => records.filter((_, i) => i % 2 === rest));
      assertEquals(
        own.map(({ message, fields }) => [message, fields.jobId]),
        closing.map(({ fields }) => ["mine", fields.jobId]),
      );
      assertEquals(closing.map(({ fields: { jobId: _, durationMs: __, ...rest } }) => rest), [
        { job: "queue", outcome: "ok", queue: "orders", messages: 2, seen: true },
        { job: "scheduled", outcome: "ok", cron: "0 3 * * *", seen: true },
        { job: "email", outcome: "ok", size: 90, seen: true },
        { job: "tail", outcome: "ok", events: 1, seen: true },
      ]);
      assertEquals("fetch" in worker, false);
    }),
  );

  it(
    "throws a failure on: itself, or a copy of its class if it holds a secret",
    withWorker(async ({ wrap }) => {
      const Refused = defineError("Refused", { message: "refused {who}", status: 409 });
      const worker = wrap({ scheduled: ({ error }) => Promise.reject(error) });
      const run = (error) =>
        assertRejects(
          () => worker.scheduled({ error }, { API_KEY: "worker-value-1" }, executionContext()),
          Error,
        );
      const clean = new Refused({ who: "ada" });
      assert(await run(clean) === clean);
      const copy = await run(new Refused({ who: "worker-value-1" }));
      assertEquals([is(copy, Refused), copy.status, copy.message], [
        true,
        409,
        "refused [REDACTED]",
      ]);
    }),
  );

  it(
    "hides the bindings that have sensitive names, also those that come later",
    withWorker(async ({ wrap, records }) => {
      const text = "worker-value-2 worker-value-3 worker-value-4 eu-west-region";
      const worker = wrap({ scheduled: () => log.info(text) });
      const env = {
        REGION: "eu-west-region",
        BANK: { apiKeys: ["worker-value-2"] },
        DB: new Map(),
      };
      env.SELF = env;
      await worker.scheduled({}, { ...env, TOKEN: "worker-value-3" });
      await worker.scheduled({}, { ...env, TOKEN: "worker-value-4" });
      assertEquals([records[0].message, records[2].message], [
        "[REDACTED] [REDACTED] worker-value-4 eu-west-region",
        "[REDACTED] [REDACTED] [REDACTED] eu-west-region",
      ]);
    }),
  );

  for (const [LOG_LEVEL, level] of [[" Debug", "debug"], ["", "warn"], ["wran", "warn"]]) {
    it(
      `with LOG_LEVEL="${LOG_LEVEL}" has the level ${level}`,
      withWorker(async ({ wrap, failures }) => {
        const response = await wrap({ fetch: ok }, { level: "warn" }).fetch(get(), { LOG_LEVEL });
        assertEquals([response.status, log.level], [200, level]);
        assertEquals(
          failures.map(({ message }) => /LOG_LEVEL.*"wran"/.test(message)),
          LOG_LEVEL === "wran" ? [true] : [],
        );
      }),
    );
  }

  it(
    "holds records for requests, events and methods, and takes a function as level",
    withWorker(async ({ wrap, records }) => {
      const fail = (event) => (requestLogger(event).debug("why"), Promise.reject(new Error("no")));
      const worker = wrap({ fetch: fail, queue: fail }, { hold: "debug", level: () => "critical" });
      await worker.fetch(get(), {});
      await assertRejects(() => worker.queue({}, {}), Error);
      await assertRejects(() => runJob("add", fail, { env: {} }), Error);
      assertEquals(
        records.map(({ level }) => level).join(),
        "debug,critical,debug,error,debug,error",
      );
    }),
  );

  it(
    "leaves one record for a request that an inner wrapFetch logs too, with the options of both",
    withWorker(async ({ wrap, records }) => {
      const inner = testLogger();
      const app = wrapFetch(() => new Response(null, { status: 404 }), {
        logger: inner.log,
        idHeader: "cf-ray",
      });
      const worker = wrap({
        async fetch(request, env, ctx) {
          annotate(request, { before: 1 });
          requestLogger(request).debug("held");
          await app(request, env, ctx);
          annotate(request, { after: 2 });
          return new Response(null, { status: 502 });
        },
      }, { include: ["userAgent"], hold: "debug" });
      const response = await worker.fetch(get({ "cf-ray": "r1" }), {}, executionContext());
      const [{ fields: { requestId, status, before, after } }] = inner.records;
      assertEquals([requestId, status, before, after], ["r1", 502, 1, 2]);
      assertEquals([response.headers.get("cf-ray"), inner.records.length], ["r1", 1]);
      assertEquals(records.map(({ message }) => message), ["held"]);
    }),
  );

  it(
    "flushes after work that a handler gives to waitUntil",
    withWorker(async ({ wrap }) => {
      const waiting = memoryHandler();
      const sent = [];
      const also = {
        handle: waiting.handle,
        flush: () => void sent.push(...waiting.records.splice(0)),
      };
      const later = () =>
        new Promise((resolve) => setTimeout(resolve)).then(() => log.info("later"));
      const ctx = executionContext();
      await wrap({ queue: (_batch, _env, { waitUntil }) => waitUntil(later()) }, { also }).queue(
        {},
        {},
        ctx,
      );
      await Promise.all(ctx.pending);
      assertEquals(sent.map(({ message }) => message), ["job", "later"]);
    }),
  );

  it("says what is wrong with its arguments", async () => {
    assertThrows(() => wrapWorker(class {}), TypeError, "use wrapClass");
    assertThrows(() => wrapWorker({ queue: 1 }), TypeError, "queue must be a function");
    assertThrows(() => wrapWorker({}, { batch: true }), TypeError, 'unknown option "batch"');
    const late = wrapWorker({ fetch: ok }, () => Promise.resolve({}));
    await assertRejects(() => late.fetch(get(), {}), TypeError, "must not be a promise");
  });
});

it(
  "two Workers each keep their own options, also while their events overlap",
  withWorker(async () => {
    const gates = [];
    const [a, b] = ["a", "b"].map((name) => {
      const handler = memoryHandler();
      async function fetch(request) {
        if (request.url.endsWith("slow")) await new Promise((open) => gates.push(open));
        else log.info("alone");
        requestLogger(request).info("own");
        return new Response();
      }
      const worker = wrapWorker({ fetch }, {
        handler,
        name,
        ...name === "a" && { fields: { a: 1 } },
      });
      return {
        handler,
        ask: (path) => worker.fetch(new Request(`http://shop/${path}`), {}, executionContext()),
      };
    });
    for (const { ask } of [a, b, a]) await ask("");
    const slow = [a.ask("slow"), b.ask("slow")];
    gates.forEach((open) => open());
    await Promise.all(slow);
    const seen = ({ handler }) =>
      handler.records.map(({ name, fields }) => name + (fields.a ?? "")).join(" ");
    assertEquals([seen(a), seen(b)], [Array(8).fill("a1").join(" "), "b b b b b"]);
    configure({ fields: undefined });
  }),
);
