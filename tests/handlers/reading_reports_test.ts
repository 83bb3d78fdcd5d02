// What `kit-logs` answers: comparisons, merging, `--errors` and `--trace`.
import { assert, assertEquals, assertMatch, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { merge } from "../../cli/_merge.ts";
import { parseTime, timesIn } from "../../cli/_times.ts";
import { prettyView } from "../../cli/_views.ts";
import { byValues } from "../../cli/_where.ts";
import { ErrorReport } from "../../cli/reports/_errors.ts";
import { findTrace } from "../../cli/reports/_trace.ts";
import { showTrace } from "../../cli/reports/_trace_view.ts";
import { entriesOf, filtered } from "./reading.ts";

const START = Date.UTC(2020, 4, 14, 12);
const timeOf = timesIn("UTC");
const iso = (ms) => new Date(START + ms).toISOString();
const line = (ms, level, msg, fields) => JSON.stringify({ time: iso(ms), level, msg, ...fields });

describe("--where", () => {
  const lines = [
    line(0, "info", "request", { status: 200, durationMs: 90 }),
    line(1, "warn", "request", { status: 404, durationMs: 500 }),
    "level=error msg=request status=500 durationMs=2046.5",
    line(3, "info", "a=1,b=2"),
  ];
  const cases = {
    "durationMs>=500": [1, 2],
    "durationMs > 500": [2],
    "durationMs<500": [0],
    "durationMs<=5e2": [0, 1],
    "status!=200": [1, 2],
    "status!=200; status!=404": [2],
    "status=200; status=500": [0, 2],
    "status=200; durationMs>100; status=404": [1],
    "status>=400; status<500": [1],
    "level>=WARNING": [1, 2],
    "level!=info": [1, 2],
    'msg="a=1,b=2"': [3],
  };
  for (const [conditions, kept] of Object.entries(cases)) {
    it(`keeps what fits ${conditions}`, () => {
      const filters = byValues(conditions.split("; "));
      const passes = entriesOf(lines).map((entry) => filters.every((filter) => filter(entry)));
      assertEquals(passes.flatMap((passes, i) => passes ? i : []), kept);
    });
  }

  it("refuses what it cannot understand", () => {
    const wrong = "status, =1, a==1, a=>5, a=<5, a<>5, a=~b, a~=b, a!==1, a>, a>5ms, level>loud, " +
      "a=1 and b=2, a=1&&b>2, a=1,b=2, time>2020-01-01, !a=1, a^=b";
    for (const text of wrong.split(", ")) assertThrows(() => byValues([text]), Error, "--where");
  });

  it("says when a value cannot be compared, or no record has the path", () => {
    assertEquals(filtered([lines[0]], "--where msg>1").unjudged, ["msg cannot be compared"]);
    const filters = byValues(["durationMS>1", "durationMs>9999"]);
    for (const entry of entriesOf(lines)) for (const filter of filters) filter(entry);
    assertEquals(filters.map(({ doubt }) => doubt()), [
      'no record searched has "durationMS"',
      undefined,
    ]);
  });
});

it("--until keeps what is before a time, and all of a day", () => {
  const lines = [line(0, "info", "a"), line(1, "info", "b")];
  assertEquals(filtered(lines, `--until ${iso(1)}`).kept, [lines[0]]);
  assertEquals(parseTime("--until", "2020-05-14"), parseTime("--since", "2020-05-15"));
  assertThrows(() => parseTime("--until", "2020-02-31"), Error, "--until needs a time");
});

it("the date is shown when it changes", () => {
  const lines = [0, 1, 21 * 86_400_000].map((ms) => line(ms, "info", "a"));
  const dates = entriesOf(lines).map(prettyView(false)).map((text) =>
    /^── 2020-(\d\d)/.exec(text)?.[1]
  );
  assertEquals(dates, ["05", undefined, "06"]);
});

it("files are merged by time, a chunk at a time, and a stack stays with its record", async () => {
  const events = [];
  const source = (path, ...chunks) => ({
    path,
    read: () =>
      Promise.resolve(
        chunks.length > 0 ? (events.push(path), entriesOf(chunks.shift())) : undefined,
      ),
  });
  const at = (ms, msg = `${ms}`) => line(ms, "info", msg);
  const sources = [
    source("a", [at(1), "frame"], [], ["frame"], [at(4, "4a"), at(9)]),
    source("b", ["banner", at(2), at(4, "4b")], [at(5)]),
  ];
  await merge(sources, timeOf, {
    take: ({ record, text }) => events.push(record?.message ?? text),
  });
  assertEquals(events.join(" "), "a b banner 1 frame a a frame a 2 4a 4b b 5 9");
});

const error = (name, message, place = "src/a.ts:1:1", more = {}) => ({
  name,
  message,
  stack:
    `${name}: ${message}\n    at x (node:fs:1:1)\n    at y (/app/node_modules/pg/a.js:1:1)\n    at f (${place})`,
  ...more,
});
const request = (ms, requestId, more) =>
  line(ms, "error", "request", {
    requestId,
    method: "POST",
    path: "/pay",
    status: 500,
    durationMs: 5,
    ...more,
  });
const job = (ms, more) =>
  line(ms, "error", "job", { job: "total", outcome: "failed", durationMs: 2, ...more });
const page = (ms, client, more) =>
  line(ms, "error", "uncaught", { logger: "client", client, ...more });

describe("--errors", () => {
  function report(lines, newSince, json = true) {
    const report = new ErrorReport(timeOf, newSince);
    for (const entry of entriesOf(lines)) report.take(entry, "app.log");
    const { text, notes } = report.finish(json);
    return {
      text,
      notes,
      groups: json && text.split("\n").slice(0, -1).map((text) => JSON.parse(text)),
    };
  }
  const counts = (lines) =>
    report(lines).groups.map(({ count, message, place }) => [count, message, place]);
  const failed = (error, i = 0) => line(i, "error", "failed", { error });

  it("tells the calls of one helper apart by their route and status, and not by their ids", () => {
    const calls = [
      ["/api/reviews/red-shoe", 500],
      ["/api/reviews/7", 500],
      ["/api/reviews/7", 404],
      ["/api/payments/charge", 500],
    ];
    const { groups } = report(calls.map(([path, status], i) => {
      const more = { status, context: { method: "GET", url: `https://shop${path}` } };
      const failure = error("KitError", `GET https://shop${path}: ${status}: No`, undefined, more);
      return line(i, "error", "failed", { error: failure });
    }));
    assertEquals(groups.map(({ count, message }) => [count, message]), [
      [2, "GET https://shop/api/reviews/…: 500: No"],
      [1, "GET https://shop/api/payments/charge: 500: No"],
      [1, "GET https://shop/api/reviews/7: 404: No"],
    ]);
  });

  it("tells two bugs behind one wrapper apart, by class, code, message and place", () => {
    const causes = [
      error("TypeError", "a"),
      error("RangeError", "a"),
      error("TypeError", "b"),
      error("TypeError", "a", "src/a.ts:2:1"),
      error("TypeError", "a", "src/a.ts:1:1", { code: "X" }),
    ];
    const lines = causes.map((cause) =>
      failed(error("KitError", "Internal Server Error", "src/b.ts:1:1", { cause }))
    );
    assertEquals(report([...lines, lines[0]]).groups.map(({ count }) => count), [2, 1, 1, 1, 1]);
  });

  const values = [
    ["7", "1234.5"],
    ["0af76519-16cd-43dd-8448-eb211c80319c", "deadbeefcafe", "ord_9Zx", "VqStGXR_ZjdHiB-myTabc"],
    ["a@shop.test", "bob@b.test"],
    ['"red shoe"', "'hat'"],
    ["/tmp/a", "https://a.test/b?c=d", "C:\\b", "10.0.0.1:5432"],
    ["1, 2, 3", "4"],
    ['{"a":"b"}', "{}"],
  ];
  it("takes the values out of a message", () => {
    const lines = values.flat().map((value) =>
      failed(error("Error", `can't find ${value}: it's gone`))
    );
    const context = { user: "alice" };
    lines.push(failed(error("Error", "can't find alice: it's gone", undefined, { context })));
    assertEquals(counts(lines), [[lines.length, "can't find …: it's gone", "src/a.ts:1:1"]]);
  });

  it("counts a failure once, however many records tell of it, in any order", () => {
    const thrown = error("TypeError", "no cart");
    const answer = error("KitError", "Internal Server Error", "page.js:1:1", { status: 500 });
    const lines = ["r1", "r2"].flatMap((requestId) => [
      line(0, "error", "failed", { requestId, error: thrown }),
      job(1, {
        requestId,
        jobId: "j",
        error: { name: "TypeError", message: "no cart", logged: true },
      }),
      request(2, requestId, {
        error: error("TypeError", "no cart", "src/b.ts:1:1", { remote: true }),
      }),
      request(3, requestId, { path: "/gateway", error: { ...answer, requestId } }),
      request(4, requestId, { path: "/proxy" }),
      page(5, { fields: { error: answer } }, { requestId }),
    ]);
    for (const log of [lines, lines.toReversed()]) {
      assertEquals(counts(log), [[2, "no cart", "src/a.ts:1:1"]]);
    }
    assertEquals(counts(lines.slice(3, 6)), [[1, "Internal Server Error", "page.js:1:1"]]);
  });

  it("counts a page's errors apart, even if they have one id", () => {
    const lines = ["a", "b"].map((msg) =>
      line(0, "error", msg, {
        logger: "client",
        requestId: "r1",
        client: { fields: { error: error("Error", msg) } },
      })
    );
    assertEquals(counts(lines).map(([, message]) => message), ["a", "b"]);
  });

  it("counts each attempt of a job", () => {
    const lines = [1, 2, 3].map((attempt) =>
      job(attempt, { jobId: "j", attempt, error: error("Error", "x") })
    );
    assertEquals(counts(lines), [[3, "x", "src/a.ts:1:1"]]);
  });

  it("finds failures without an error object, and crashes", () => {
    const lines = [
      request(0, "r1"),
      line(1, "error", "query failed", { error: "timeout after 5s" }),
      line(2, "warn", "slow"),
      "RangeError: too far",
      "    at main (/app/main.js:3:4)",
      "Node.js v24",
    ];
    assertEquals(counts(lines), [
      [1, "too far", "/app/main.js:3:4"],
      [1, "query failed: timeout after 5s", undefined],
      [1, "request POST /pay", undefined],
    ]);
    assertEquals(report(lines).notes, ["1 line was not searched: not a record"]);
  });

  const old = Array.from(
    { length: 1600 },
    (_, i) => request(i * 1000, `r${i}`, { error: error("Error", `row ${i}`) }),
  );
  const log = [...old, request(1_590_000, "new", { error: error("TypeError", "\x1b[2J") })];

  it("gives the count, the times, a chart and an id", () => {
    const [{ count, first, last, id, example, chart }] = report(log).groups;
    assertEquals([count, first, last, id, example], [
      1600,
      iso(0),
      iso(1_599_000),
      "r1599",
      "row 1599",
    ]);
    assert(chart.every((count) => count > 60 && count < 140));
    assertMatch(
      report(log, undefined, false).text,
      /\n {4}1 {2}·{15}█ {2}.* new\n +TypeError: \\u001b\[2J\n +at src\/a.ts:1:1\n$/,
    );
  });

  it("keeps only what is new, and says if it cannot know", () => {
    assertEquals(report(log, START + 1).groups.map(({ id }) => id), ["new"]);
    assertEquals(report(log, START + 1e7).notes, ["no new errors"]);
    assertMatch(report(log, START).notes[0], /every error counts as new/);
  });

  it("keeps a bounded number of groups, and says what it has left out", () => {
    const lines = Array.from(
      { length: 12_000 },
      (_, i) => request(i, `r${i}`, { error: error("Error", "x", `a.js:${i + 1}:1`) }),
    );
    const { groups, notes } = report(lines);
    assertEquals(groups.length, 5000);
    assertMatch(notes[0], /^7000 errors are left out/);
  });
});

describe("--trace", () => {
  const find = (id, lines) =>
    findTrace(
      id,
      timeOf,
      (take) => Promise.resolve(entriesOf(lines).forEach((entry) => take(entry, "a.log"))),
    );
  const fetched = (requestId) => ({
    time: START + 9,
    type: "fetch",
    method: "POST",
    url: "/pay",
    status: 500,
    requestId,
    durationMs: 2050,
  });

  it("follows links in both directions, and a page's record leads no further", async () => {
    const lines = [
      line(0, "info", "by trace", { traceId: "t" }),
      line(1, "info", "request", { requestId: "r7", traceId: "t" }),
      line(2, "info", "job", { requestId: "r7", jobId: "j1" }),
      line(3, "info", "child", { jobId: "j2", parentJobId: "j1" }),
      page(4, { trail: [fetched("r6"), fetched("r7")] }, { requestId: "r6" }),
      line(5, "info", "other", { requestId: "r6" }),
      line(6, "info", "r7", { requestId: "r77" }),
    ];
    for (const id of ["r7", "t", "j1", "j2"]) {
      const { records, notes } = await find(id, lines);
      assertEquals([records.map(({ time }) => time - START), notes], [[0, 1, 2, 3, 4], []], id);
    }
  });

  it("leaves out a page's error that came after a later click", async () => {
    const click = { type: "click", target: "<a>" };
    const { records } = await find("r7", [
      page(1, { trail: [click, fetched("r7")] }),
      page(2, { trail: [fetched("r7"), click] }),
    ]);
    assertEquals(records.map(({ time }) => time - START), [1]);
  });

  it("finds an error that is only the page's, by the id that --errors gives", async () => {
    const lines = [1, 2].map((ms) =>
      page(ms, { fields: { error: error("TypeError", "no cart") }, trail: [{ type: "click" }] })
    );
    const report = new ErrorReport(timeOf);
    for (const entry of entriesOf(lines)) report.take(entry, "app.log");
    const { records } = await find(JSON.parse(report.finish(true).text).id, lines);
    assertEquals(records.map(({ time }) => time - START), [2]);
  });

  it("draws the waterfall, then the trail, then the error", async () => {
    const timings = { db: { count: 3, ms: 12 }, retry: { count: 2, ms: 1500 } };
    const trail = [
      { time: START, type: "click", target: '<button id="pay">\x1b[2J' },
      fetched("r7"),
    ];
    const trace = await find("r7", [
      job(1800, {
        logger: "cart",
        requestId: "r7",
        jobId: "j",
        durationMs: 1200,
        attempt: 2,
        error: error("TypeError", "no cart"),
      }),
      request(2400, "r7", {
        logger: "api",
        durationMs: 2400,
        timings,
        error: { name: "TypeError", message: "no cart", logged: true },
      }),
      page(2500, { page: "/checkout", trail }),
    ]);
    const text = showTrace(trace, { color: false, codeAt: (place) => `code of ${place}` });
    assertEquals(
      text.slice(text.indexOf("Requests")).replace(/\d\d:\d\d:[\d.]+/g, "T").split("\n"),
      [
        "Requests and jobs",
        "  api   POST /pay              500       +0 ms  ████████████████████████  2,400 ms  retry 2× 1,500 ms, db 3× 12 ms",
        "  cart  job total (attempt 2)  failed  +600 ms  ······████████████······  1,200 ms",
        "",
        "Trail",
        '  T  click  <button id="pay">\\u001b[2J',
        "  T  fetch  POST /pay  500  2,050 ms  r7  ← this trace",
        "  T  error  uncaught, on /checkout",
        "",
        "Errors",
        "  T ERROR    cart job total",
        "    error: TypeError: no cart",
        "      at x (node:fs:1:1)",
        "      at y (/app/node_modules/pg/a.js:1:1)",
        "      at f (src/a.ts:1:1)",
        "    src/a.ts:1:1 │ code of src/a.ts:1:1",
        "",
      ],
    );
  });

  it("shows records whose fields have the wrong kinds", async () => {
    const odd = [null, "x", -1, 1e300, [], { toString: 1 }];
    const lines = odd.flatMap((value) => [
      request(0, "r7", {
        durationMs: value,
        path: value,
        status: value,
        timings: { a: value, b: { ms: value } },
      }),
      page(1, {
        page: value,
        trail: [value, { time: value, type: value }, { ...fetched(value), durationMs: value }],
      }, { requestId: "r7" }),
    ]);
    const text = showTrace(await find("r7", lines), { color: false, codeAt() {} });
    assertEquals(text.match(/█+/g).length, odd.length);
  });

  it("keeps a bounded number of records, and still has the closing one", async () => {
    const lines = [
      ...Array(5100).fill(line(0, "debug", "query", { requestId: "r7" })),
      request(1, "r7"),
    ];
    const { records, notes } = await find("r7", lines);
    assertEquals([records.length, records.at(-1).entry.record.message], [5001, "request"]);
    assertMatch(notes[0], /^100 records of this trace are left out/);
  });
});
