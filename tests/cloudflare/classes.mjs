// `wrapClass`, `withIds`, and what the runtime keeps of a Worker's logs.
import assert from "node:assert/strict";
import { test } from "node:test";
import { withCollector } from "../collector.ts";
import { KEY, NO_NODE, start } from "./_start.mjs";

/** Each test has a new isolate, and no way out of it may have the binding. */
const inWorker = (name, check, flags) =>
  test(name, async (context) => {
    const worker = await start(context, "tests/cloudflare/classes_worker.ts", {
      flags,
      durableObjects: { Cart: "Cart", Bare: "Bare", Broken: "Broken", Desk: "Desk" },
      serviceBindings: { Shop: { name: "main", entrypoint: "Shop" } },
      workflows: { Flow: { name: "flow", className: "Flow" } },
    });
    const json = async (path, id) => await (await worker.call(path, id)).json();
    await check({ ...worker, json });
    await new Promise((resolve) => setTimeout(resolve, 100));
    const all = await worker.everything();
    assert.ok(!all.includes(KEY), all.slice(all.indexOf(KEY) - 500, all.indexOf(KEY) + 500));
  });

const REFUSED = "refused [REDACTED]";
const jobs = (name) => ({ job }) => job === name;

for (const kind of ["Cart", "Shop"]) {
  inWorker(`${kind} works as it did, and only a call is an event`, async ({ json, records }) => {
    const count = kind === "Cart" ? 1 : 0; // an entrypoint is made anew for each call
    assert.deepEqual(await json(`/calls/${kind}`), [[1, 3], 42, "streamed", count, [count + 1, 7]]);
    const all = await records(({ job }) => job, 4);
    assert.deepEqual(all.map(({ job, requestId }) => `${job} ${requestId}`).sort(), [
      "add r1",
      "add undefined",
      "receipt r1",
      "stream r1",
    ]);
    const [adding] = await records(({ sku }) => sku === "tea");
    assert.equal(adding.jobId, all.find(({ job, requestId }) => job === "add" && requestId).jobId);
  });

  inWorker(`${kind} hides a binding in what fails`, async ({ json, records }) => {
    assert.deepEqual(await json(`/failures/${kind}`), [
      `Error: ${REFUSED}`,
      `Error: ${REFUSED}`,
      500,
    ]);
    const failed = await records(({ level }) => level === "error", 2);
    assert.deepEqual(
      failed.map(({ message, requestId, error }) => [message, requestId, error.message]).sort(),
      [["job", "r1", REFUSED], ["request", "r1", REFUSED]],
    );
  });

  inWorker(`${kind} hides a binding in what it has returned`, async ({ json, records }) => {
    assert.deepEqual(await json(`/returned/${kind}`), [
      Array(6).fill(`Error: ${REFUSED}`),
      true,
      true,
      0,
      4,
    ]);
    const failed = await records(({ level, job }) => level === "error" && job, 7);
    assert.deepEqual(
      failed.map(({ job, requestId, error }) => [job, requestId, error.message]).sort(),
      ["broken", "cancel", "dispose", "later", "print", "print", "print"].map((
        job,
      ) => [job, "r1", REFUSED]),
    );
    assert.equal((await records(({ message }) => message === "printing"))[0].requestId, "r1");
    assert.equal((await records(({ message }) => message === "disposed"))[0].hasEnv, true);
  });

  inWorker(`${kind}'s reserved method reaches nothing that RPC refuses`, async ({ json }) => {
    for (const answer of await json(`/reserved/${kind}`)) {
      assert.match(answer, /does not implement/);
    }
  });
}

inWorker("a class that is not wrapped runs nothing, and says what to do", async ({ json }) => {
  const [message, count] = await json("/bare");
  assert.deepEqual([/wrap this class in wrapClass/.test(message), count], [true, 0]);
});

for (
  const [path, job] of [
    ["/broken/now", "constructor"],
    ["/broken/later", "blockConcurrencyWhile"],
    ["/block", "blockConcurrencyWhile"],
  ]
) {
  inWorker(`a failure at ${path} is logged and masked`, async ({ json, records }) => {
    assert.match(await json(path), /refused \[REDACTED\]/);
    assert.equal((await records(jobs(job)))[0].error.message, REFUSED);
  });
}

inWorker("an alarm and a socket's message are jobs", async ({ json, records }) => {
  await json("/ring");
  const [[alarm], [rang]] = [
    await records(jobs("alarm")),
    await records((r) => r.message === "rang"),
  ];
  assert.deepEqual([alarm.attempt, alarm.jobId, alarm.objectId.length], [1, rang.jobId, 64]);
  assert.equal(await json("/socket"), "hello");
  assert.equal((await records(jobs("webSocketMessage")))[0].size, 5);
});

inWorker("each attempt of a step is a job, under the request's id", async ({ json, records }) => {
  const ofFlow = async (id, count) =>
    (await records(({ requestId, job }) => requestId === id && job, count))
      .map(({ job, attempt, outcome }) => [job, attempt, outcome].filter(Boolean).join(" "));
  assert.deepEqual(await json("/flow/ok", "ok"), ["complete", "sent"]);
  assert.deepEqual(await ofFlow("ok", 3), ["charge 1 ok", "mail 1 ok", "run ok"]);
  assert.equal((await records(({ message }) => message === "charging"))[0].requestId, "ok");

  assert.equal((await json("/flow/fail", "fail"))[0], "errored");
  const failed = [1, 2, 3].map((attempt) => `charge ${attempt} failed`);
  assert.deepEqual(await ofFlow("fail", 4), [...failed, "run failed"]);
  const [run] = await records(({ requestId, job }) => requestId === "fail" && job === "run");
  assert.deepEqual([run.error.step, run.error.cause.cause.message], ["charge", REFUSED]);

  assert.equal((await json("/flow/final", "final"))[0], "errored");
  assert.deepEqual(await ofFlow("final", 2), ["charge 1 failed", "run failed"]);

  assert.equal((await json("/flow/slow", "slow"))[0], "complete");
  const late = ["charge 1 failed", "charge 2 ok", "mail 1 ok", "run ok"];
  assert.deepEqual((await ofFlow("slow", 4)).sort(), late);

  assert.match((await json("/flow/hang", "hang"))[1], /WorkflowTimeoutError/);
  assert.deepEqual((await ofFlow("hang", 2)).sort(), ["charge 1 failed", "run ok"]);

  assert.equal((await json("/flow/pause", "pause"))[0], "paused");
  assert.deepEqual(await ofFlow("pause", 2), ["charge 1 ok", "run paused"]);
});

for (const flags of [undefined, NO_NODE]) {
  for (const level of ["info", "error"]) {
    inWorker(
      `the closing record outlasts a flood of ${level}s: ${flags}`,
      async ({ call, records, everything }) => {
        assert.equal((await call(`/flood/${level}`)).status, 500);
        const [closing] = await records(({ message }) => message === "request");
        const rows = await records(({ message }) => message === "row");
        assert.deepEqual([rows.length > 400, rows.length + closing.consoleDropped], [true, 1500]);
        assert.match(closing.error.message, /^x{10}/);
        assert.doesNotMatch(await everything(), /size limit exceeded/i);
      },
      flags,
    );
  }
}

inWorker(
  "a Durable Object's overlapping calls each keep their error",
  async ({ json, records }) => {
    await json("/floods");
    const closings = await records(jobs("flood"), 3);
    const rows = await records(({ message }) => message === "row");
    assert.equal(closings.reduce((sum, one) => sum + (one.consoleDropped ?? 0), rows.length), 4500);
    assert.deepEqual(closings.map(({ error }) => error.message), Array(3).fill(REFUSED));
  },
);

for (const flags of [undefined, NO_NODE]) {
  inWorker(`a job in the imported waitUntil is logged: ${flags}`, async ({ json, records }) => {
    await json("/imported");
    assert.equal((await records(jobs("late")))[0].error.message, REFUSED);
  }, flags);

  inWorker(
    `the error of a Hono app that is out of reach is recorded: ${flags}`,
    async ({ call, records }) => {
      const ids = flags ? ["a"] : ["a", "b", "c"];
      await Promise.all(ids.map((id) => call("/hono", id)));
      const closings = await records(({ message }) => message === "request", ids.length);
      assert.deepEqual(closings.map(({ error }) => error.message), ids.map(() => REFUSED));
    },
    flags,
  );
}

inWorker(
  "passThroughOnException throws a failure on, but not a refusal",
  async ({ call, records, traces }) => {
    assert.equal((await call("/through/401")).status, 401);
    await call("/through/500", "r2").catch(() => {});
    assert.equal((await records(({ requestId }) => requestId === "r2"))[0].error.message, REFUSED);
    const exceptions = (await traces()).flatMap(({ exceptions }) => exceptions);
    assert.deepEqual(exceptions.map(({ message }) => message.endsWith(REFUSED)), [true]);
  },
);

inWorker(
  "a Hono app in an object's field is served as a Worker's is",
  async ({ json, records }) => {
    assert.equal(await json("/desk"), 409);
    const [{ level, path }] = await records(({ status }) => status === 409);
    assert.deepEqual([level, path], ["warn", "/reset/[REDACTED]"]);
  },
);

inWorker("a listener's failure is logged and masked", async ({ json, records }) => {
  await json("/listen");
  const [{ error }] = await records(({ level }) => level === "error");
  assert.equal(error.message, REFUSED);
});

for (const how of ["block", "abort"]) {
  test(`no flush waits for the request of an object that ${how} has reset`, async (context) => {
    await withCollector(["stall"], async ({ url, text }) => {
      const worker = await start(context, "tests/cloudflare/classes_worker.ts", {
        durableObjects: { Cart: "Cart" },
        bindings: { COLLECTOR: url },
      });
      await worker.call(`/reset/${how}`);
      await worker.records(({ message }) => message === "request");
      assert.doesNotMatch(await worker.everything(), /still pending/);
      assert.match(text(), /"message":"adding".*"message":"request"/s);
    });
  });
}
