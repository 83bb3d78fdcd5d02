// One id through jobs and messages. tests/cloudflare/ has the same in a real Worker.
import { assert, assertEquals, assertRejects } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { KitError, NotFoundError } from "../../errors/mod.ts";
import {
  currentIds,
  eachMessage,
  requestLogger,
  runJob,
  withIds,
  wrapFetch,
} from "../../handlers/mod.ts";
import { testLogger } from "../support.ts";
import { executionContext, withWorker } from "../worker_support.ts";

const traceparent = `00-${"ab".repeat(16)}-${"cd".repeat(8)}-01`;

/** What some work gives inside a request that has an id and a trace. */
async function inRequest(work) {
  let result;
  const handler = async (request) => (result = await work(request), new Response());
  const headers = { "x-request-id": "r1", traceparent, tracestate: "a=1, bad key" };
  await wrapFetch(handler, { logger: testLogger().log })(new Request("http://shop/", { headers }));
  return result;
}

/** The ids of a job's closing record, and those that it passes on. */
async function under(options) {
  const { log: logger, records } = testLogger();
  const passed = await runJob("charge", currentIds, { logger, ...options });
  const { job: _, outcome: __, durationMs: ___, ...ids } = records[0].fields;
  return [ids, passed];
}

describe("currentIds() and runJob()", () => {
  it("go on under a request's id and trace", async () => {
    const ids = await inRequest(currentIds);
    assertEquals(ids, { requestId: "r1", traceparent, tracestate: "a=1" });
    assertEquals(await under({ ids: JSON.parse(JSON.stringify(ids)), id: "m1" }), [
      { requestId: "r1", jobId: "m1", traceId: "ab".repeat(16) },
      { ...ids, jobId: "m1" },
    ]);
  });

  it("go on under the id of a job that no request has begun", async () => {
    const [, ids] = await under({ id: "cron" });
    assertEquals(await under({ ids }), [{ jobId: "cron" }, ids]);
    assertEquals(await under({ ids, id: "m1" }), [{ parentJobId: "cron", jobId: "m1" }, ids]);
  });

  it("pass over what is no valid id", async () => {
    const wrong = {
      requestId: "a\nb",
      jobId: "x".repeat(999),
      traceparent: "00-1",
      level: "fatal",
    };
    for (const ids of [wrong, { requestId: {} }, "r1", null, 7]) {
      assertEquals(await under({ ids, id: "m1" }), [{ jobId: "m1" }, { jobId: "m1" }]);
    }
  });
});

it("a job's 4xx is a warning, and `level` gets the error", async () => {
  const { log: logger, records } = testLogger();
  const level = ({ error }) => error.code === "QUIET" ? "info" : undefined;
  const errors = [new NotFoundError(), new KitError("x", { code: "QUIET" }), new Error("x")];
  for (const error of errors) {
    await assertRejects(() => runJob("job", () => Promise.reject(error), { logger, level }), Error);
  }
  assertEquals(records.map(({ level }) => level), ["warn", "info", "error"]);
});

it("withIds() adds headers to a fetch, and leaves the caller's own", () =>
  inRequest(async (request) => {
    const stub = withIds({ name: "ada", fetch: (sent) => sent }, request);
    const sent = await stub.fetch("http://cart/", { method: "POST", body: "tea" });
    assertEquals([stub.name, await sent.text()], ["ada", "tea"]);
    assertEquals(["x-request-id", "traceparent"].map((name) => sent.headers.get(name)), [
      "r1",
      traceparent,
    ]);
    const own = await stub.fetch("http://cart/", { headers: { "x-request-id": "mine" } });
    return own.headers.get("x-request-id");
  }).then((id) => assertEquals(id, "mine")));

it(
  "eachMessage() acknowledges what succeeds, and retries only what fails",
  withWorker(async ({ wrap, records }) => {
    const said = [];
    const messages = ["ok", "busy", "bad", null].map((how, i) => ({
      id: `m${i}`,
      attempts: i + 1,
      body: how && { how, ids: { requestId: `r${i}` } },
      ack: () => said.push("ack"),
      retry: (options) => said.push(options ?? "retry"),
    }));
    const work = (message) => {
      requestLogger(message).info("working");
      if (message.body?.how === "busy") throw new KitError("busy", { retryAfter: 1500 });
      if (message.body?.how === "bad") throw new Error("bad");
    };
    const ctx = executionContext();
    await wrap({ queue: (batch) => eachMessage(batch, work) }).queue(
      { queue: "q", messages },
      {},
      ctx,
    );
    assertEquals(said, ["ack", { delaySeconds: 2 }, "retry", "ack"]);
    assertEquals(
      records.filter(({ fields }) => fields.job === "message")
        .map(({ fields }) => [fields.jobId, fields.requestId, fields.attempt, fields.outcome]),
      [["m0", "r0", 1, "ok"], ["m1", "r1", 2, "failed"], ["m2", "r2", 3, "failed"], [
        "m3",
        undefined,
        4,
        "ok",
      ]],
    );
    assert(records[0].message === "working" && records[0].fields.jobId === "m0");
    assertEquals(ctx.pending.length, 1); // one flush, at the event's end
  }),
);
