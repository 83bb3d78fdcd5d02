// The time of a database's queries is in tests/web/timings_db_test.ts.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { AsyncLocalStorage } from "node:async_hooks";
import { retry } from "../../errors/mod.ts";
import { clientFetch, jsonHandler, requestLogger, runJob, wrapFetch } from "../../handlers/mod.ts";
import { createLogger, measure, startTimer } from "../../log/mod.ts";
import { jsonLines, nextTurn, replacing, syncSink, testLogger, thrownBy } from "../support.ts";

const scoped = () => testLogger({ context: new AsyncLocalStorage() });
const countsOf = ({ fields }) =>
  Object.fromEntries(Object.entries(fields.timings).map(([name, { count }]) => [name, count]));

/** Each runs `work` with the logger of a request or a job. */
const KINDS = {
  request: (logger, work) =>
    wrapFetch(async (request) => (await work(requestLogger(request)), new Response("ok")), {
      logger,
    })(new Request("http://localhost/")),
  job: (logger, work) => runJob("sync", (job) => work(job.log), { logger }),
};

for (const [kind, run] of Object.entries(KINDS)) {
  describe(`the timings of a ${kind}`, () => {
    it("are left out if nothing was timed", async () => {
      const { log, records } = testLogger();
      await run(log, nextTurn);
      assertEquals([records[0].message, "timings" in records[0].fields], [kind, false]);
    });

    it("count each call, also a failed one, and each wait for a retry", async () => {
      const { log, records } = scoped();
      const statuses = [503, 503, 200];
      const api = clientFetch({ fetch: () => new Response(null, { status: statuses.shift() }) });
      await run(
        log,
        () => retry(() => api("http://localhost/stock"), { backoff: () => 20, jitter: false }),
      );
      const { timings, durationMs } = records.at(-1).fields;
      assertEquals(countsOf(records.at(-1)), { fetch: 3, retry: 2 });
      assert(timings.retry.ms >= 30 && timings.retry.ms <= durationMs, JSON.stringify(timings));
    });

    it("sum up measure and startTimer by name, whatever their level", async () => {
      const { log, records } = testLogger();
      const at = (now, work) => replacing(performance, "now", () => now, work);
      await run(log, async (logger) => {
        for (const ms of [0.1, 0.2]) {
          const timer = at(0, () => startTimer("render", { logger, level: "debug" }));
          at(ms, () => (timer.stop(), timer.stop()));
        }
        startTimer("never stopped", { logger });
        await thrownBy(() => measure("load", () => Promise.reject(new Error()), { logger }));
      });
      assertEquals(countsOf(records.at(-1)), { render: 2, load: 1 });
      assertEquals(records.at(-1).fields.timings.render, { count: 2, ms: 0.3 });
    });

    it("have 20 names, then `other`, and always room for the kit's own", async () => {
      const { log, records } = testLogger();
      await run(log, async (logger) => {
        for (let i = 0; i < 100; i++) measure(`order ${i}`, () => {}, { logger });
        measure("order 0", () => {}, { logger });
        await clientFetch({ logger, fetch: () => new Response() })("http://localhost/");
      });
      const { other, fetch, ...named } = countsOf(records.at(-1));
      assertEquals([Object.keys(named).length, named["order 0"], other, fetch], [20, 2, 80, 1]);
    });

    it("count a name of over 100 characters as `other`", async () => {
      const { log, records } = testLogger();
      await run(log, (logger) => measure("x".repeat(101), () => {}, { logger }));
      assertEquals(countsOf(records.at(-1)), { other: 1 });
    });

    it("keep the numbers of a timer with a sensitive name, and hide a secret in a name", async () => {
      const { sink, text } = syncSink();
      const names = ["check password", "token", "__proto__", "GET /a?token=made-up-Zq7X"];
      await run(createLogger({ handler: jsonHandler(sink) }), (logger) => {
        for (const name of names) measure(name, () => {}, { logger, level: "debug" });
      });
      const [{ timings }] = jsonLines(text());
      assertEquals(Object.entries(timings).map(([name, { count }]) => [name, count]), [
        ["check password", 1],
        ["token", 1],
        ["__proto__", 1],
        ["GET /a?token=[REDACTED]", 1],
      ]);
    });

    it("are kept apart from those of another that runs at the same time", async () => {
      const { log: logger, records } = scoped();
      const timed = (name) => run(logger, () => measure(name, nextTurn, { logger }));
      await Promise.all([timed("a"), timed("b")]);
      assertEquals(records.filter(({ message }) => message === kind).map(countsOf), [
        { a: 1 },
        { b: 1 },
      ]);
    });

    it("include those of a job inside it", async () => {
      const { log, records } = testLogger();
      await run(log, async (logger) => {
        measure("outer", () => {}, { logger, level: "debug" });
        await KINDS.job(logger, (logger) => measure("inner", () => {}, { logger, level: "debug" }));
      });
      assertEquals(records.map(countsOf), [{ inner: 1 }, { outer: 1, inner: 1 }]);
    });
  });
}

it("a secret under `timings` that is no timing stays hidden", () => {
  const { log, records } = testLogger();
  log.info("x", { timings: { password: "hunter2", token: { count: 1, ms: 2, value: "abc" } } });
  assertEquals(records[0].fields.timings, { password: "[REDACTED]", token: "[REDACTED]" });
});
