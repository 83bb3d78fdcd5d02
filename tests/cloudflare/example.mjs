// examples/worker.ts, with a real D1, Durable Object, queue and Workflow.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { KEY, NO_NODE, start } from "./_start.mjs";

async function booking(context, flags) {
  const worker = await start(context, "examples/worker.ts", {
    flags,
    d1Databases: ["DB"],
    durableObjects: { HALL: "Hall" },
    queueProducers: { PAYMENTS: "payments" },
    queueConsumers: { payments: { maxBatchTimeout: 0.3, maxRetries: 1 } },
    workflows: { TICKETS: { name: "tickets", className: "Tickets" } },
  });
  const db = await worker.miniflare.getD1Database("DB");
  await db.exec("create table bookings (seat text, sent integer)");
  return { ...worker, book: (seat, id) => worker.call(`/seats/${seat}`, id, { method: "POST" }) };
}

const told = (records) => records.map(({ message, job }) => job ?? message).sort();

for (const flags of [["nodejs_compat"], [...NO_NODE, "nodejs_als"]]) {
  test(`one id finds the request, the object, the message and the step: ${flags}`, async (context) => {
    const { book, records, everything } = await booking(context, flags);
    const answers = await Promise.all([book(7, "r7"), book(13, "r13")]);
    assert.deepEqual(answers.map(({ status }) => status), [201, 201]);
    assert.deepEqual(told(await records(({ requestId }) => requestId === "r7", 8)), [
      "hold",
      "message",
      "paid",
      "request",
      "run",
      "seat held",
      "send ticket",
      "ticket sent",
    ]);

    const poison = await records(
      ({ requestId, job }) => requestId === "r13" && job === "message",
      2,
    );
    assert.deepEqual(poison.map(({ level, attempt, error }) => [level, attempt, error.message]), [
      ["error", 1, "the bank refused [REDACTED]"],
      ["error", 2, "the bank refused [REDACTED]"],
    ]);
    assert.equal(poison[0].jobId, poison[1].jobId);
    assert.deepEqual(poison[0].errorInfo.map(({ message }) => message), [poison[0].error.message]);
    assert.equal((await records(({ message }) => message === "paid")).length, 1);

    const taken = await book(7, "again");
    assert.deepEqual([taken.status, (await taken.json()).detail], [409, "seat 7 is taken"]);
    const refused = await records(({ requestId }) => requestId === "again", 2);
    assert.deepEqual(refused.map(({ level }) => level), ["warn", "warn"]);
    assert.ok(!(await everything()).includes(KEY));
  });
}

test("without AsyncLocalStorage it works, and says once that ids are lost", async (context) => {
  const { book, records } = await booking(context, NO_NODE);
  assert.equal((await book(7, "r7")).status, 201);
  await records(({ job }) => job === "run");
  const [warning, ...more] = await records(({ level }) => level === "warn");
  assert.deepEqual([/nodejs_als/.test(warning.help), more], [true, []]);
});

test("the manual shows the code that is run", () => {
  const FILES = {
    "worker.ts": "examples/worker.ts",
    "vitest.config.ts": "tests/cloudflare/vitest/vitest.config.ts",
    "worker.spec.ts": "tests/cloudflare/vitest/worker.spec.ts",
  };
  const page = readFileSync("docs/workers.md", "utf8");
  const blocks = [...page.matchAll(/^```ts\n\/\/ ([\w.]+\.ts)\n([^]*?)^```/gm)];
  assert.ok(blocks.length >= 5);
  for (const [, file, code] of blocks) {
    for (const part of code.split("\n\n")) {
      assert.ok(readFileSync(FILES[file], "utf8").includes(part.trim()), part);
    }
  }
});
