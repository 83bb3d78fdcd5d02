// The log reader on logs as clouds and tools hand them out.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { timesIn } from "../../cli/_times.ts";
import { jsonView } from "../../cli/_views.ts";
import { logReader } from "../../handlers/internal.ts";
import { entriesOf, filtered, pretty, shown } from "./reading.ts";

const MS = Date.UTC(2020, 4, 14, 10);
const ISO = new Date(MS).toISOString();
const json = JSON.stringify;
const indented = (data, space = 2) => json(data, null, space).split("\n");
const asJson = (lines) =>
  entriesOf(lines).map(jsonView(timesIn("UTC"))).map((text) => text && JSON.parse(text));

const RECORDS = [
  { time: ISO, level: "info", msg: "a", requestId: "r6" },
  { time: ISO, level: "error", msg: "b", requestId: "r7" },
];
const forConsole = ({ msg, ...rest }) => ({ message: msg, ...rest });
const tail = (messages, more) => ({
  outcome: "ok",
  scriptName: null,
  exceptions: [],
  logs: messages.map((message) => ({ message: [message].flat(), level: "log", timestamp: MS })),
  eventTimestamp: MS,
  event: { request: { url: "https://shop.test/pay", method: "POST", headers: { a: "b" } } },
  ...more,
});
const logpush = (messages) => ({
  Event: { Request: { URL: "https://shop.test/pay", Method: "POST" }, Response: { Status: 200 } },
  EventTimestampMs: MS,
  Exceptions: [],
  Logs: messages.map((message) => ({ Level: "log", Message: [message], TimestampMs: MS })),
  Outcome: "ok",
});
const google = ({ time, level, msg, ...rest }) => ({
  insertId: "1",
  jsonPayload: { message: msg, ...rest },
  severity: level.toUpperCase(),
  timestamp: time,
});
const watched = (message) => ({
  logStreamName: "s",
  timestamp: MS,
  message: `${message}\n`,
  eventId: "1",
});
const lambda = (message) => ({ timestamp: ISO, level: "INFO", requestId: "aws-1", message });
const each = (wrap) => RECORDS.map((record) => json(wrap(record)));
const texts = RECORDS.map((record) => json(record));

describe("the same two records are read from", () => {
  const logs = {
    "a Tail Worker": [json(tail(RECORDS.map(forConsole)))],
    "a Tail Worker's list": [json(RECORDS.map((record) => tail([forConsole(record)])))],
    "a Worker that prints JSON": [json(tail(texts))],
    "wrangler tail": RECORDS.flatMap((record) => indented(tail([forConsole(record)]), 4)),
    "Logpush": [json(logpush(RECORDS.map(forConsole)))],
    "Logpush, with text": [json(logpush(texts))],
    "Google Cloud": each(google),
    "Google Cloud, without a severity": each((jsonPayload) => ({ jsonPayload, timestamp: ISO })),
    "Google Cloud's text": texts.map((textPayload) => json({ textPayload, severity: "INFO" })),
    "gcloud logging read": indented(RECORDS.map(google)),
    "Google's API": indented({ entries: RECORDS.map(google), nextPageToken: "t" }),
    "CloudWatch": texts.map((text) => json(watched(text))),
    "aws logs filter-log-events": indented({ events: texts.map(watched), searched: [{ a: 1 }] }, 4),
    "a CloudWatch subscription": [json({ logGroup: "g", logEvents: texts.map(watched) })],
    "the same, indented": indented({ logGroup: "g", logEvents: texts.map(watched) }, "\t"),
    "Logs Insights": indented({
      results: texts.map((value) => [{ field: "@message", value }]),
      status: "Complete",
    }),
    "an export of Logs Insights": indented(
      texts.map((text) => ({ "@timestamp": "x", "@message": text })),
    ),
    "Lambda's JSON": texts.map((text) => json(lambda(text))),
    "Lambda's JSON, with an object": each(lambda),
    "Lambda's text": texts.map((text) => json(watched(`${ISO}\taws-1\tINFO\t${text}`))),
    "Lambda's telemetry": each((record) => ({ time: ISO, type: "function", record })),
    "GELF": each(({ level, msg, requestId }) => ({
      version: "1.1",
      short_message: msg,
      timestamp: MS / 1000,
      level: level === "error" ? 3 : 6,
      _requestId: requestId,
    })),
    "Docker's GELF": texts.map((text) => json({ version: "1.1", short_message: text, level: 6 })),
    "jq": RECORDS.flatMap((record) => indented(record)),
    "a list on one line": [json(RECORDS)],
  };
  const prefixes = [
    "api:dev: ",
    "apps/api dev: ",
    "\x1b[35m@shop/api:dev: \x1b[0m",
    "[0] ",
    "2020-05-14T10:00:00.000000+00:00 2020/05/14/[$LATEST]e6f4 ",
    "2020-05-14T10:00:00Z app[4d89] ams [info]",
    "app=web ",
    'web {"pod":"a"} ',
    "INFO: ",
    "api:",
  ];
  for (const prefix of prefixes) {
    logs[`behind ${json(prefix)}`] = texts.map((text) => prefix + text);
  }

  for (const [name, lines] of Object.entries(logs)) {
    it(name, () => {
      const read = entriesOf(lines).map((entry) => {
        const { level, message, fields } = entry.record ?? {};
        return [level, message, fields?.requestId, timesIn("UTC")(entry)];
      });
      assertEquals(read, [["info", "a", "r6", MS], ["error", "b", "r7", MS]]);
      assertEquals(asJson(lines).map((data) => data.requestId ?? data._requestId), ["r6", "r7"]);
    });
  }
});

describe("a Worker's event", () => {
  it("lends its request's id to plain text and to an exception, but not to a page's record", async () => {
    const page = { message: "p", level: "warn", logger: "client", time: ISO };
    const exceptions = [{ name: "Error", message: "boom", timestamp: MS }];
    const event = tail([forConsole(RECORDS[0]), ["n is", 1], page], {
      exceptions,
      outcome: "exception",
    });
    assertEquals(await shown([json(event)]), [
      "10:00:00.000 INFO a requestId=r6",
      "10:00:00.000 INFO n is 1 requestId=r6",
      "10:00:00.000 WARN client p",
      "10:00:00.000 ERROR uncaught exception requestId=r6",
      " error: Error: boom",
    ]);
  });

  it("has keys for --where, which count only where the record lacks them", () => {
    const lines = [
      json(tail([{ ...forConsole(RECORDS[1]), outcome: "failed" }], { scriptName: "shop" })),
    ];
    assertEquals(filtered(lines, "--where outcome!=ok --where scriptName=shop").kept, lines);
    assertEquals(filtered(lines, "--where outcome=ok").kept, []);
  });

  it("is a record if nothing else tells of it, or of its end", async () => {
    const events = [logpush([]), tail(["x"], { outcome: "exceededCpu", scriptName: "shop" })];
    assertEquals(await shown(events.map((event) => json(event))), [
      "10:00:00.000 INFO event ok method=POST url=https://shop.test/pay status=200",
      "10:00:00.000 INFO shop x",
      "10:00:00.000 ERROR shop event exceededCpu method=POST url=https://shop.test/pay",
    ]);
  });
});

it("a cloud's level, time and ids complete a record", () => {
  const lines = [
    '{"severity":"INFO","jsonPayload":{"message":"m","requestId":"r7"}}',
    json({ textPayload: "down", severity: "ERROR", timestamp: ISO, trace: "projects/p/traces/t1" }),
    `${ISO}\taws-1\tERROR\tno db`,
    json({ time: ISO, type: "platform.report", record: { requestId: "aws-1", status: "timeout" } }),
    json(lambda({ errorType: "TypeError", errorMessage: "x", stackTrace: ["a", "b"] })),
  ];
  const [time, requestId] = [ISO, "aws-1"];
  assertEquals(asJson(lines), [
    { level: "info", msg: "m", requestId: "r7" },
    { time, level: "error", msg: "down", traceId: "t1" },
    { time, level: "error", msg: "no db", requestId },
    { time, level: "error", msg: "platform.report", requestId, status: "timeout" },
    {
      time,
      level: "info",
      msg: "",
      error: { name: "TypeError", message: "x", stack: "a\nb" },
      requestId,
    },
  ]);
});

it("a record's fields do not make it a cloud's envelope", () => {
  const fields = { jsonPayload: { a: 1 }, logs: [], outcome: "ok", events: [watched("x")] };
  const records = [
    { ...RECORDS[1], ...fields },
    { level: "error", message: "b", ...fields },
    { ...forConsole(RECORDS[1]), message: texts[0] },
    { level: "error", message: texts[0], timestamp: ISO },
  ];
  const lines = records.map((record) => json(record));
  assertEquals(filtered(lines, "--level error"), { kept: lines, unjudged: [] });
  assertEquals(asJson(lines), records);
});

it("levels from 0 to 7 are syslog's, and those from 10 are pino's", () => {
  const levels = [0, 2, 3, "3", 4, 5, 6, 7, 10, 50];
  assertEquals(
    entriesOf(levels.map((level) => json({ level, msg: "m" }))).map(({ record }) => record.level),
    ["fatal", "critical", "error", "error", "warn", "info", "info", "debug", "trace", "error"],
  );
});

it("a record that is only quoted does not stand for its line", () => {
  const lines = [
    `Error: bad body ${texts[0]}`,
    `ERROR: upstream said ${texts[0]}`,
    `{"level":"error","msg":"cut","body":${texts[0]}`,
    `api: {"level":"error","msg":"cut","body":${texts[0]}`,
    'got {"a":1}',
  ];
  assertEquals(filtered(lines, "--level error").kept, lines);
});

describe("indented text that is no log", () => {
  const others = {
    "an object": indented({ a: [1, { b: 2 }] }),
    "a list": indented([{ a: 1 }, { a: 2 }]),
    "a list under a cloud's key": indented({ events: [{ a: 1 }], more: true }),
    "what console.log prints": ["{", "  a: 1,", "}", "[", "  1", "]"],
    "an object that is cut short": indented(RECORDS[0]).slice(0, 3),
  };
  for (const [name, lines] of Object.entries(others)) {
    it(`stays as it is, and the next record is read: ${name}`, async () => {
      const output = await pretty([...lines, texts[0], ...lines].join("\n"));
      const record = "10:00:00.000 INFO     a                     requestId=r6";
      assertEquals(output, [...lines, record, ...lines, ""].join("\n"));
    });
  }
});

it("an indented list is read as it comes, and an object without end waits in bounded memory", () => {
  let count = 0;
  const reader = logReader({}, () => count++);
  reader.write(`${indented({ events: texts.map(watched) }).slice(0, -2).join("\n")}\n`);
  assertEquals(count, 2);
  reader.write(`  ]\n}\n{\n${`  "a": "${"x".repeat(9999)}",\n`.repeat(500)}`);
  assert(count > 500);
});

it("nothing in a line acts on a terminal, but for plain text's colours", async () => {
  const attack = "\x1b]0;t\x07\x1b[2J\u202e";
  const escaped = "\\u001b]0;t\\u0007\\u001b[2J\\u202e";
  assertEquals(await shown([`\x1b[1mx${attack}`, attack + texts[0], json(tail([attack]))]), [
    `\x1b[1mx${escaped}`,
    `${escaped}10:00:00.000 INFO a requestId=r6`,
    `10:00:00.000 INFO "${escaped}"`,
  ]);
});

it("--json gives only JSON, whatever form a record had", () => {
  const lines = ["plain", "level=warn msg=a n=1", '{"level":"info","msg":"b","x":NaN},', '{"a":1}'];
  assertEquals(asJson(lines), [
    undefined,
    { level: "warn", msg: "a", n: "1" },
    { level: "info", msg: "b", x: "NaN" },
    { a: 1 },
  ]);
});
