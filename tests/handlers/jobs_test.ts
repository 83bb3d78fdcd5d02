import { assertEquals, assertMatch, assertRejects, assertStrictEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { AsyncLocalStorage } from "node:async_hooks";
import { createMonitor, NotFoundError } from "../../errors/mod.ts";
import { annotate, fanout, runJob, wrapFetch } from "../../handlers/mod.ts";
import { nextTurn, testLogger } from "../support.ts";

const messages = (records) => records.map(({ message }) => message);

describe("runJob()", () => {
  it("gives its records an id, and ends them with one that has the annotations", async () => {
    const { log: logger, records } = testLogger();
    const traceparent = `00-${"a".repeat(32)}-${"b".repeat(16)}-01`;
    const result = await runJob("email", async (job) => {
      job.log.info("sending");
      await nextTurn();
      annotate(job, { to: 3, jobId: "forged", outcome: "forged", password: "hunter2" });
      return job.id;
    }, { logger, id: 17, traceparent });
    const ids = { jobId: "17", traceId: "a".repeat(32) };
    const { durationMs, ...fields } = records[1].fields;
    assertEquals([result, records[0].fields, typeof durationMs], ["17", ids, "number"]);
    assertEquals([records[1].level, records[1].message, fields], ["info", "job", {
      ...ids,
      job: "email",
      outcome: "ok",
      to: 3,
      password: "[REDACTED]",
    }]);
  });

  it("throws what the work throws, and writes its held records only then", async () => {
    const { log: logger, records } = testLogger();
    const failure = new NotFoundError("no user");
    const run = (fails) =>
      runJob("email", ({ log }) => {
        for (const step of "abc") log.debug(step);
        if (fails) throw failure;
      }, { logger, id: null, hold: "debug", maxHeld: 2 });
    await run(false);
    assertStrictEquals(await assertRejects(() => run(true), NotFoundError), failure);
    assertEquals(messages(records), ["job", "b", "c", "job"]);
    const { level, fields } = records[3];
    assertEquals([level, fields.outcome, fields.heldDropped], ["warn", "failed", 1]);
    assertEquals(fields.error.code, "NOT_FOUND");
    assertMatch(fields.jobId, /^[\da-f-]{36}$/);
  });

  it("keeps concurrent jobs apart", async () => {
    const { log: logger, records } = testLogger({ context: new AsyncLocalStorage() });
    const library = logger.named("db");
    await Promise.allSettled([1, 2].map((id) =>
      runJob("sync", async () => {
        await nextTurn();
        library.debug(`query ${id}`);
        if (id === 2) throw "no";
      }, {
        logger,
        id,
        hold: "debug",
        level: ({ outcome }) => outcome === "ok" ? "silent" : "warn",
      })
    ));
    assertEquals(records.map(({ level, message, fields }) => [level, message, fields.jobId]), [
      ["debug", "query 2", "2"],
      ["warn", "job", "2"],
    ]);
  });

  it("lets a monitor count a logged failure once", async () => {
    const monitor = createMonitor();
    const { log: logger } = testLogger({ handler: fanout([monitor]) });
    await assertRejects(
      () => runJob("x", ({ log }) => Promise.reject(log.fail("no")), { logger }),
      Error,
    );
    assertEquals(monitor.metrics().total, 1);
  });

  it("refuses wrong options before the work starts, and keeps a late annotation", async () => {
    const { log: logger, records } = testLogger();
    const work = (job) => job;
    await assertRejects(
      () => runJob("x", work, { logger, hold: "all" }),
      TypeError,
      "hold must be",
    );
    annotate(await runJob("x", work, { logger, id: "j" }), { late: true });
    assertEquals(messages(records), ["job", "job annotation"]);
    assertEquals(records[1].fields, { jobId: "j", late: true });
  });
});

it("annotate() adds to a nested object on request, and otherwise replaces it", async () => {
  for (const group of ["", "web"]) {
    const { log, records } = testLogger();
    const cycle = { plan: "pro", tags: ["b"], address: { zip: 1 } };
    cycle.self = cycle;
    await wrapFetch((request) => {
      const user = { id: 7, tags: ["a"], address: { city: "Porto" } };
      annotate(request, { user, cart: { items: 2 } });
      user.id = 8;
      annotate(request, { user: cycle, fresh: { a: 1 } }, { merge: true });
      annotate(request, { cart: { total: 5 } });
      return new Response();
    }, { logger: log.group(group) })(new Request("http://localhost/"));
    const { user: { self: _, ...user }, cart, fresh } = records[0].fields.web ?? records[0].fields;
    assertEquals(user, { id: 7, tags: ["b"], address: { city: "Porto", zip: 1 }, plan: "pro" });
    assertEquals([cart, fresh], [{ total: 5 }, { a: 1 }]);
  }
});
