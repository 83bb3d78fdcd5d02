import assert from "node:assert/strict";
import { connect } from "node:net";
import process from "node:process";
import { test } from "node:test";
import { bundle } from "../../scripts/tools.mjs";
import { until, withCollector } from "../collector.ts";
import { startWorkerd } from "./start_workerd.mjs";
import { runSuite, suiteModules } from "./suite.mjs";

test("the suite, in workerd", async (context) => {
  const { files, modules } = await suiteModules(
    ["txt", "errors", "log", "handlers", "web"],
    `export default { fetch: async (request) => Response.json(await runFile(await request.text())) };`,
  );
  const { url, output } = await startWorkerd(context, modules);
  await runSuite(context, files, async (body) => {
    const response = await fetch(url, { method: "POST", body });
    assert.equal(response.status, 200, output());
    return await response.json();
  });
});

const worker = async (
  entry,
) => [["worker.js", await bundle({ entryPoints: [entry], external: ["cloudflare:*", "node:*"] })]];
const ids = Array.from({ length: 100 }, (_, i) => `r${i}`);
const recordsOf = (collector) =>
  collector.text().split("\n").filter(Boolean).flatMap((batch) => JSON.parse(batch));
const PAYMENT_API_KEY = "made-up-payment-value";

/** Sends all the requests at once. */
function storm(url) {
  return Promise.all(ids.map(async (id, i) => {
    const response = await fetch(`${url}/orders/${i}`, { headers: { "x-request-id": id } });
    return { status: response.status, body: await response.text() };
  }));
}

for (
  const [name, script] of [["a sound collector", []], ["one that fails at first", [503, "reset", [
    429,
    { "retry-after": "1" },
  ]]]]
) {
  test(`a Worker ships each record of 100 concurrent requests once, to ${name}`, (context) =>
    withCollector(script, async (collector) => {
      const { url, output } = await startWorkerd(
        context,
        await worker("tests/runtimes/orders_worker.ts"),
        {
          LOGS_URL: collector.url,
        },
      );
      const answers = await storm(url);
      assert.deepEqual(answers.map(({ status }) => status), ids.map((_, i) => i % 2 ? 200 : 404));
      const records = () => recordsOf(collector);
      await until(() => records().length >= 200);
      assert.deepEqual(
        records().map(({ message, fields }) =>
          `${fields.requestId} ${message} ${fields.path ?? fields.id}`
        ).sort(),
        ids.flatMap((id, i) => [`${id} counted ${i}`, `${id} request /orders/${i}`]).sort(),
      );
      // An outage is reported once, when it starts, and nothing else is.
      const reports = output().match(/Logging failed.*/g) ?? [];
      assert.equal(reports.length, name.includes("fails") ? 1 : 0, output());
      for (const report of reports) assert.match(report, /they are kept, and will be sent again/);
      assert.doesNotMatch(output(), /hung|different request/);
    }));
}

test("a Worker logs its queue and its cron run, and hides its key", (context) =>
  withCollector([], async (collector) => {
    const { send, output } = await startWorkerd(
      context,
      await worker("tests/runtimes/orders_worker.ts"),
      {
        LOGS_URL: collector.url,
        PAYMENT_API_KEY,
      },
    );
    const events = [["queue", 7], ["queue", 13], ["scheduled", "0 3 * * *"]];
    for (const [i, event] of events.entries()) {
      assert.equal((await send(...event)).outcome, i === 1 ? "exception" : "ok");
      await until(() => recordsOf(collector).length > i); // before another event could send it
    }
    const [paid, failed, swept] = recordsOf(collector).map(({ fields }) => fields);
    assert.deepEqual([paid.job, paid.outcome, paid.queue, paid.messages], [
      "queue",
      "ok",
      "orders",
      1,
    ]);
    assert.equal(failed.error.cause.message, "the bank refused [REDACTED]");
    assert.deepEqual([swept.job, swept.cron, swept.expired], ["scheduled", "0 3 * * *", 3]);
    assert.match(output(), /message: 'job',\s+level: 'info'/); // an object, and not a line of text
    assert.ok(!(output() + collector.text()).includes(PAYMENT_API_KEY), output());
  }));

for (const kind of ["fetch", "app", "queue", "scheduled", "Shop", "Cart"]) {
  test(`wrapWorker ships every record of an event, also the first: ${kind}`, (context) =>
    withCollector([], async (collector) => {
      const { url, send, output } = await startWorkerd(
        context,
        await worker("tests/runtimes/events_worker.ts"),
        {
          LOGS_URL: collector.url,
          LOG_LEVEL: "debug",
          PAYMENT_API_KEY,
          BANK: { login: { password: "made-up-bank-value" } },
        },
        { entrypoints: ["Shop"], objects: ["Cart"], flags: ["nodejs_als"] },
      );
      const isRequest = kind === "fetch" || kind === "app";
      const answers = [];
      for (const [i, how] of ["fail", "ok", "late"].entries()) {
        const answer = isRequest
          ? await fetch(`${url}/${kind}/${how}`).then(async (r) => [r.status, await r.text()])
          : await send(kind, how);
        answers.push(answer);
        await until(() => recordsOf(collector).length >= 3 * (i + 1));
        const records = recordsOf(collector).slice(3 * i);
        assert.deepEqual(records.map(({ message }) => message), [
          "working",
          isRequest ? "request" : "job",
          how === "late" ? "background work failed" : "later",
        ]);
        const ids = new Set(records.map(({ fields }) => fields.requestId ?? fields.jobId));
        assert.match([...ids].join(), /^[\da-f-]{36}$/);
        assert.deepEqual(
          records.flatMap(({ fields }) => fields.error?.message ?? []),
          how === "ok" ? [] : ["refused [REDACTED] and [REDACTED]"],
        );
      }
      const [failed, ok] = answers;
      if (isRequest) assert.deepEqual([failed[0], ok[0]], [409, 200]);
      else assert.deepEqual([failed.outcome, ok.outcome], ["exception", "ok"]);
      if (/Shop|Cart/.test(kind)) assert.equal(failed.status, 409);
      assert.doesNotMatch(output() + collector.text() + JSON.stringify(answers), /made-up|hung/);
    }));
}

for (const date of ["2026-12-01", "2025-09-01"]) {
  test(`wrapWorker ships what is logged after an event's end, as of ${date}`, (context) =>
    withCollector([], async (collector) => {
      const { url, output } = await startWorkerd(
        context,
        await worker("tests/runtimes/events_worker.ts"),
        { LOGS_URL: collector.url },
        { date, flags: ["nodejs_als"] },
      );
      for (const [i, path] of ["streaming", "imported", "rejecting"].entries()) {
        await (await fetch(`${url}/${path}`)).text();
        await until(() => recordsOf(collector).length >= 2 * (i + 1));
      }
      assert.deepEqual(
        recordsOf(collector).map(({ message, fields }) => fields.error?.message ?? message),
        ["request", "straggler", "request", "straggler", "request", "floating"],
      );
      assert.doesNotMatch(output(), /Logging failed|hung|different request/);
    }));
}

test("a Worker with no Node compatibility", (context) =>
  withCollector(() => "reset", async (collector) => {
    const probe = await worker("tests/runtimes/probe_worker.ts");
    const { url, output } = await startWorkerd(context, probe, { URL: collector.url });
    const get = async (route) =>
      await (await fetch(`${url}/${route}`, { headers: { "x-request-id": "r1" } })).text();
    const idsIn = (text) => text.trim().split("\n").map((line) => JSON.parse(line).id);
    assert.equal(await get("node"), "[]");

    await context.test("logs to a stream of each request's own", async () => {
      assert.deepEqual(
        (await storm(`${url}/own`)).map(({ body }) => idsIn(body)),
        ids.map((id) => [id, id]),
      );
    });
    await context.test("logs to a JavaScript stream from module scope", async () => {
      await storm(`${url}/shared`);
      assert.deepEqual(idsIn(await get("written")).sort(), [...ids, ...ids].sort());
      assert.doesNotMatch(output(), /Logging failed|hung|different request/);
    });
    const skip = process.env.KIT_OLD_WORKERD && "it never answers such a write";
    await context.test(
      "reports a stream that is another request's, and goes on",
      { skip },
      async () => {
        assert.equal(await get("borrowed"), "[]");
        assert.match(await get("borrowed"), /different request/);
      },
    );
    await context.test("finds a failed fetch retryable", async () =>
      assert.equal(await get("fetch"), "true"));
  }));

async function rpc(context, date) {
  const options = { date, entrypoints: ["Shop"], objects: ["Cart"] };
  const { url } = await startWorkerd(
    context,
    await worker("tests/runtimes/rpc_worker.ts"),
    {},
    options,
  );
  return async (path) =>
    await (await fetch(url + path, { headers: { "x-request-id": "r1" } })).json();
}

test("an error that is thrown across RPC is to its caller what it was", async (context) => {
  const ask = await rpc(context);
  const kinds = "plain noStack wrapped wrappedNoStack copied stored subclass joined".split(" ");
  assert.deepEqual((await ask("/here/fail/plain")).known, [true, true, 409, true, "tea"]);
  for (const stub of ["Shop", "Cart"]) {
    for (const kind of kinds) {
      const here = await ask(`/here/fail/${kind}`);
      assert.deepEqual([kind, await ask(`/${stub}/fail/${kind}`)], [kind, here]);
      assert.deepEqual([kind, await ask(`/${stub}/relay/${kind}`)], [kind, here]);
      assert.deepEqual(await ask(`/${stub}/pass/${kind}`), { ...here.response, requestId: "r1" });
    }
    for (const kind of ["library", "storedLibrary"]) {
      const { known, revived } = await ask(`/${stub}/fail/${kind}`);
      assert.deepEqual([known, revived], [[false, false, 500, false, null], [false, 500, null]]);
    }
    assert.deepEqual((await ask(`/${stub}/fail/uncloneable`)).revived.slice(0, 2), [true, 409]);
    assert.deepEqual(await ask(`/${stub}/giveUp`), [3, true]);
    assert.deepEqual((await ask(`/${stub}/fetch`)).known, [true, true, 502, true, "r1"]);
  }
});

test("with a compatibility date of mid-2025, the class crosses, and the recipe keeps the rest", async (context) => {
  const ask = await rpc(context, "2025-06-01");
  for (const stub of ["Shop", "Cart"]) {
    const { revived, stored } = await ask(`/${stub}/fail/plain`);
    assert.deepEqual([revived.slice(0, 2), stored.message], [[true, 409], "tea is sold out"]);
    assert.deepEqual(await ask(`/${stub}/result`), await ask("/here/fail/plain"));
  }
});

test("wrapWorker records a client that leaves during its upload as 499", async (context) => {
  const contents = `import { wrapWorker } from "@scope/kit/handlers";
    export default wrapWorker({ fetch: async (request) => new Response(await request.text()) });`;
  const code = await bundle({ stdin: { contents, resolveDir: "." } });
  const { url, output } = await startWorkerd(context, [["worker.js", code]]);
  const socket = connect(new URL(url).port, "127.0.0.1").on("error", () => {}).resume();
  context.after(() => socket.destroy());
  socket.end("POST / HTTP/1.1\r\nhost: a\r\ncontent-length: 99\r\n\r\nsome");
  await until(() => /status/.test(output()));
  assert.match(output(), /status\W+499[^]*aborted/);
});

const SUBREQUESTS = `
  import { eachMessage, httpHandler, sentryHandler, wrapWorker } from "@scope/kit/handlers";
  import { log } from "@scope/kit/log";
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  export default wrapWorker({
    async scheduled(_, env, ctx) {
      for (let i = 0; i < 12; i++) await pause(300), log.info("swept", { i });
      for (let i = 0; i < 12; i++) ctx.waitUntil(pause(20 * i).then(() => log.info("later", { i })));
    },
    async queue({ queue }) {
      const message = (_, id) => ({ id: "m" + id, body: id, attempts: 1, retry() {} });
      await eachMessage({ queue, messages: Array.from({ length: 100 }, message) }, async ({ body }) => {
        await pause(1);
        throw new Error("cannot charge " + body);
      });
      throw new Error("the last");
    },
  }, (env) => ({
    also: env.DSN ? sentryHandler({ dsn: env.DSN }) : httpHandler({ url: env.URL, encode: JSON.stringify }),
  }));`;

for (const flags of [[], ["nodejs_als"]]) {
  const start = async (context, variables) => {
    const code = await bundle({ stdin: { contents: SUBREQUESTS, resolveDir: "." } });
    return await startWorkerd(context, [["worker.js", code]], variables, { flags });
  };

  test(`a long event sends at its end, and after the work that it leaves: ${flags}`, (context) =>
    withCollector([], async (collector) => {
      await (await start(context, { URL: collector.url })).send("scheduled", "* * * * *");
      await until(() => recordsOf(collector).length === 25);
      assert.equal(collector.requests.length, 2);
    }));

  test(`Sentry gets ten of an event's errors and its last, and the rest are counted: ${flags}`, (context) =>
    withCollector([], async (collector) => {
      const DSN = collector.url.replace(/\/\/([^/]+).*/, "//key@$1/1");
      const { send, output } = await start(context, { DSN });
      await send("queue", 1);
      await until(() => /90 .*only so many requests/.test(output()));
      assert.deepEqual([collector.requests.length, collector.text().includes("the last")], [
        11,
        true,
      ]);
    }));
}
