import { assert, assertEquals, assertMatch, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { join, KitError, summarize, wrap } from "../../errors/mod.ts";
import * as handlers from "../../handlers/mod.ts";
import { createLogger, secret } from "../../log/mod.ts";
import { syncSink, testLogger } from "../support.ts";

const {
  ecsHandler,
  googleCloudHandler,
  jsonHandler,
  loggerOptions,
  logfmtHandler,
  prettyHandler,
  textHandler,
} = handlers;
const TIME = Date.UTC(2026, 6, 2, 23, 4, 5, 678);

function written(make, options, work = (log) => log.info("x"), settings) {
  const { sink, text } = syncSink();
  const { log, failures } = testLogger({
    handler: make(sink, options),
    now: () => TIME,
    ...settings,
  });
  work(log);
  assertEquals(failures, []);
  return text().slice(0, -1);
}
const parsed = (...args) => JSON.parse(written(...args));

describe("time", () => {
  const cases = [
    [{ time: "epoch" }, TIME],
    [{ time: "none" }, undefined],
    [{ time: (time) => time / 1000 }, TIME / 1000],
    [{ timeZone: "Asia/Kathmandu" }, "2026-07-03T04:49:05.678+05:45"],
    [{ timeZone: "America/St_Johns" }, "2026-07-02T20:34:05.678-02:30"],
    [
      { time: "DD/MM/YYYY [at] HH:mm:ss.SSS Z", timeZone: "Europe/Lisbon" },
      "03/07/2026 at 00:04:05.678 +01:00",
    ],
    [{ time: "yyyy-MM-ddTHH Z" }, "2026-07-02T23 +00:00"],
  ];
  for (const [options, want] of cases) {
    it(`can be ${want}`, () => assertEquals(parsed(jsonHandler, options).time, want));
  }

  it("follows a change of the clocks, and the machine's own zone", () => {
    const times = ["2026-03-29T00:59:59Z", "2026-03-29T01:00:00Z"].map(Date.parse);
    const text = written(
      textHandler,
      { time: "HH:mm Z", timeZone: "Europe/Berlin" },
      (log) => [log.info("a"), log.info("b")],
      { now: () => times.shift() },
    );
    assertEquals(text, "01:59 +01:00 INFO: a\n03:00 +02:00 INFO: b");
    assertEquals(Date.parse(parsed(jsonHandler, { timeZone: "local" }).time), TIME);
  });

  it("is an option of each format", () => {
    const options = { time: "HH:mm", timeZone: "UTC" };
    assertEquals(
      [logfmtHandler, textHandler, prettyHandler].map((make) => written(make, options)),
      ["time=23:04 level=info msg=x", "23:04 INFO: x", "23:04 INFO     x"],
    );
    assertEquals(written(prettyHandler, { time: "none" }), "INFO     x");
  });

  it("refuses an unknown word, token or zone", () => {
    for (const time of ["unix", "%H:%M", "hh:mm", ""]) {
      assertThrows(() => jsonHandler(undefined, { time }), TypeError, "time must be");
    }
    assertThrows(
      () => textHandler(undefined, { timeZone: "Mars/Olympus" }),
      TypeError,
      "Mars/Olympus",
    );
  });
});

describe("replace", () => {
  const work = (log) =>
    log.named("db").warn("x", { 7: 0, user: { tags: ["a", "b"], id: 1 }, level: 2, token: "t" });

  it("sees each path once, after redaction, and changes nothing by itself", () => {
    const seen = {};
    const text = written(jsonHandler, { replace: (path, value) => seen[path] = value }, work);
    assertEquals(text, written(jsonHandler, {}, work));
    assertEquals(
      Object.keys(seen).join(" "),
      "7 time level logger msg user user.tags user.tags.0 user.tags.1 user.id fields.level token",
    );
    assertEquals(seen.token, "[REDACTED]");
  });

  it("changes and removes values, which stay safe", () => {
    const changes = {
      "time": undefined,
      "level": 40,
      "logger": undefined,
      "msg": "a\nb",
      "7": undefined,
      "user.tags.0": undefined,
      "user.id": 10n,
      "token": secret("s"),
    };
    const replace = (path, value) => path in changes ? changes[path] : value;
    assertEquals(
      written(jsonHandler, { replace }, work),
      '{"level":40,"msg":"a\\nb","user":{"tags":[null,"b"],"id":"10"},"fields.level":2,"token":"[REDACTED]"}',
    );
    assertEquals(
      written(textHandler, { replace }, work),
      '40: "a\\nb" [user.tags[0]=null user.tags[1]=b user.id=10 fields.level=2 token=[REDACTED]]',
    );
  });

  it("that throws is reported, and its value is not shown", () => {
    const { sink, text } = syncSink();
    const replace = (path, value) => path === "card" ? value.slice(-4) : value;
    const { log, failures } = testLogger({ handler: textHandler(sink, { replace }) });
    log.info("x", { card: 42424242 });
    assert(failures.length === 1 && /^INFO: x \[card="\[Thrown: (?!.*4242)/.test(text()), text());
  });
});

describe('errors: "flat"', () => {
  const flat = (fields, wrapper = (handler) => handler) =>
    parsed(
      (sink, options) => wrapper(jsonHandler(sink, options)),
      { errors: "flat" },
      (log) => log.error("x", fields),
    );

  it("is what summarize() gives, so another library's status does not count", () => {
    const foreign = Object.assign(new Error("refused"), {
      status: 404,
      code: "E1",
      context: { theirs: 1 },
    });
    const own = new KitError("no row", { category: "conflict", tags: ["db"], context: { id: 1 } });
    for (const error of [wrap(foreign, "a"), wrap(own, "b", { context: { id: 2 } })]) {
      assertEquals(flat(error).error, summarize(error));
      assertEquals(
        flat(error, (handler) => handlers.fanout([handler, handlers.discard()])).error,
        summarize(error),
      );
    }
  });

  it("reaches nested errors and members, and leaves other data alone", () => {
    const person = { name: "Ada", message: "hi" };
    const line = flat({ result: [wrap(join("a", wrap("c", "b")), "all")], person });
    assertEquals([line.result[0].errors.map(({ message }) => message), line.person], [
      ["a", "b: c"],
      person,
    ]);
  });
});

it("the text format takes a name style, a separator, a prefix and an indent", () => {
  const line = (options, name = "db") =>
    written(textHandler, options, (log) => log.named("app").named(name).info("x"));
  assertEquals(
    [
      line({ separator: "::" }),
      line({ names: "nested" }),
      line({ names: "nested", separator: "" }, "]\n"),
      line({ prefix: "web |", indent: 2 }),
    ],
    ["[app::db] INFO: x", "[app]→[db] INFO: x", '[app]["]\\n"] INFO: x', "web |  [app/db] INFO: x"],
  );
});

describe("presets", () => {
  const ids = { traceId: "a".repeat(32), spanId: "b".repeat(16), traceFlags: 3 };
  const source = { function: "pay", file: "a.ts", line: 7, column: 1 };
  const error = Object.assign(new KitError("no", { code: "C", stack: false }), {
    stack: "pay@a.ts:7:1",
  });
  const logged = { name: "KitError", message: "no", stack: error.stack, code: "C" };

  it("Google Cloud has the severity, trace, place, request and stack", () => {
    const request = { method: "GET", path: "/a", status: 500, durationMs: 12.5 };
    const fields = {
      ...ids,
      source,
      ...request,
      error,
      "severity": "mine",
      "logging.googleapis.com/labels": 1,
    };
    assertEquals(
      parsed(
        googleCloudHandler,
        { projectId: "p", service: "shop" },
        (log) => log.named("app").error("request", fields),
      ),
      {
        "time": "2026-07-02T23:04:05.678Z",
        "severity": "ERROR",
        "logger": "app",
        "message": "request",
        "logging.googleapis.com/trace": `projects/p/traces/${ids.traceId}`,
        "logging.googleapis.com/spanId": ids.spanId,
        "logging.googleapis.com/trace_sampled": true,
        "logging.googleapis.com/sourceLocation": { file: "a.ts", line: "7", function: "pay" },
        "httpRequest": {
          requestMethod: "GET",
          requestUrl: "/a",
          status: 500,
          latency: "0.012500s",
        },
        "stack_trace": "KitError: no\npay@a.ts:7:1",
        "serviceContext": { service: "shop" },
        ...request,
        "error": logged,
        "fields.severity": "mine",
        "fields.logging.googleapis.com/labels": 1,
      },
    );
  });

  it("Google Cloud reports no warning's error, and keeps an entry within its limit", () => {
    const line = written(
      googleCloudHandler,
      {},
      (log) => log.warn("x", { error, traceId: "7", text: "é".repeat(130_000) }),
    );
    const { severity, stack_trace, traceId } = JSON.parse(line);
    assertEquals([severity, stack_trace, traceId], ["WARNING", undefined, "7"]);
    assert(new TextEncoder().encode(line).length <= 250_000);
  });

  it("Google Cloud takes a user's labels and httpRequest", () => {
    const LABELS = "logging.googleapis.com/labels";
    const line = parsed(
      googleCloudHandler,
      { labels: { zone: "a", tier: "1" } },
      (log) =>
        log.info("request", {
          ...{ method: "GET", path: "/a", status: 200, durationMs: 1 },
          [LABELS]: { tier: 2 },
          httpRequest: { userAgent: "curl", requestUrl: "https://shop/a", own: 1 },
        }),
    );
    assertEquals([line[LABELS], line.httpRequest, line["fields.httpRequest"]], [
      { zone: "a", tier: "2" },
      {
        requestMethod: "GET",
        requestUrl: "https://shop/a",
        status: 200,
        latency: "0.001000s",
        userAgent: "curl",
      },
      { own: 1 },
    ]);
  });

  const valid = {
    "source.ip": "10.0.0.1",
    "error.code": "E",
    "user": { id: 7, own: { a: 1 } },
    "service": { environment: "test" },
    "log.file.path": "/a",
    "tags": ["a"],
    "username": "ada",
  };
  const collisions = [
    [valid, valid],
    [{ host: "a", event: ["b"], url: null }, {
      "fields.host": "a",
      "fields.event": ["b"],
      "url": null,
    }],
    [{ "http.request": 1, "tags": { a: 1 } }, {
      "fields.http.request": 1,
      "fields.tags": { a: 1 },
    }],
    [{ user: { id: 1, name: { a: 1 } } }, { "user": { id: 1 }, "fields.user.name": { a: 1 } }],
    [{ log: { level: 1, own: 2 } }, { "log": { own: 2 }, "fields.log.level": 1 }],
    [{ "user.id": 1, "user": { id: 2 } }, { "user.id": 1, "user": {}, "fields.user.id": 2 }],
    [{ "user": 1, "fields.user": 2 }, { "fields.user": 2, "fields.fields.user": 1 }],
    [{ "message.a": 1 }, { "fields.message.a": 1 }],
    [{ _id: 1, __v: 2, doc: { _id: 3 } }, { "__v": 2, "doc": { _id: 3 }, "fields._id": 1 }],
    [{ "user.address": { city: "Oslo" } }, { "user.address": { city: "Oslo" } }],
    [{ file: { owner: { id: 1 } } }, { "file": {}, "fields.file.owner": { id: 1 } }],
    [{ "client.user.group": "a" }, { "fields.client.user.group": "a" }],
    [{ "http.request.method.a": 1 }, { "fields.http.request.method.a": 1 }],
  ];
  const TYPED = {
    "source.ip": [["10.0.0.1", "::ffff:1.2.3.4", ["::1"], null], [
      "unknown",
      "1.2.3.256",
      "1.2.3.4, ::1",
      "::1:",
      "",
      7,
    ]],
    "event.duration": [[3, 1.5, "3"], ["3s", true, NaN, 1e19, [1, "x"]]],
    "event.start": [[new Date(0), "2026-02-28", 1767323045678], [
      "today",
      "2026-02-30",
      "2026-01-02 03:04:05",
    ]],
    "tls.established": [[true, "false"], ["yes", 1]],
    "process.parent.pid": [[7], ["none"]],
    "client.geo.location": [[{ lat: 59.9, lon: 10.7 }, [110.7, 59.9], "59.9,10.7"], ["Oslo", {
      city: "Oslo",
    }, [1, 95]]],
    "vulnerability.severity": [["high", 7], []],
    "labels.port": [["none"], []],
  };
  it("ECS renames a value of another type than the schema has", () => {
    for (const [key, [good, bad]] of Object.entries(TYPED)) {
      const keysOf = (value) =>
        Object.keys(parsed(ecsHandler, {}, (log) => log.info("x", { [key]: value }))).slice(4);
      for (const value of good) assertEquals(keysOf(value), [key], `${key}: ${value}`);
      for (const value of bad) assertEquals(keysOf(value), [`fields.${key}`], `${key}: ${value}`);
    }
  });
  for (const [fields, expected] of collisions) {
    it(`ECS renames only what collides in ${Object.keys(fields)}`, () => {
      const line = parsed(ecsHandler, {}, (log) => log.info("x", fields));
      assertEquals(Object.fromEntries(Object.entries(line).slice(4)), expected);
    });
  }

  it("ECS renames an error's code or id that is an object", () => {
    const error = Object.assign(new Error("no"), { code: { a: 1 }, id: 7 });
    const line = parsed(ecsHandler, {}, (log) => log.error("x", error));
    assertEquals([line.error.code, line.error["fields.code"], line.error.id], [
      undefined,
      { a: 1 },
      7,
    ]);
  });

  it("ECS maps a request's closing record", () => {
    const fields = { method: "GET", path: "/a", status: 404, durationMs: 12.34, requestId: "r" };
    const line = parsed(
      ecsHandler,
      {},
      (log) => log.warn("request", { ...fields, "url.path": "/b" }),
    );
    assertEquals(Object.fromEntries(Object.entries(line).slice(4)), {
      "http.request.id": "r",
      "http.request.method": "GET",
      "http.response.status_code": 404,
      "url.path": "/a",
      "event.duration": 12_340_000,
      ...fields,
      "fields.url.path": "/b",
    });
  });

  it("ECS starts with its required keys, and keeps its namespaces to itself", () => {
    const line = parsed(
      ecsHandler,
      { service: "shop" },
      (log) =>
        log.named("app").error("x", { ...ids, source, error, log: 1, "trace.id": 2, user: 3 }),
    );
    assertEquals(
      Object.entries(line),
      Object.entries({
        "@timestamp": "2026-07-02T23:04:05.678Z",
        "log.level": "error",
        "message": "x",
        "ecs.version": "8.11.0",
        "log.logger": "app",
        "log.origin": { file: { name: "a.ts", line: 7 }, function: "pay" },
        "service.name": "shop",
        "trace.id": ids.traceId,
        "span.id": ids.spanId,
        "error": {
          type: "KitError",
          stack_trace: "KitError: no\npay@a.ts:7:1",
          message: "no",
          code: "C",
        },
        "traceFlags": 3,
        "fields.log": 1,
        "fields.trace.id": 2,
        "fields.user": 3,
      }),
    );
    assertEquals(
      parsed(ecsHandler, {}, (log) => log.error("x", { error: "text" }))["fields.error"],
      "text",
    );
  });
});

describe("loggerOptions()", () => {
  it("reads settings as the environment has them", () => {
    const { sink, text } = syncSink();
    const settings = {
      LEVEL: "\ufeffWarning\r",
      format: " JSON",
      time: "EPOCH",
      TIME_ZONE: "utc",
      source: "off",
      color: "1",
      redact: "ssn, pin,",
      max_depth: "1",
      name: "",
      errors: null,
    };
    const log = createLogger({ ...loggerOptions(settings, sink), now: () => 5 });
    log.info("unseen");
    log.warn("x", { pin: 1, a: { b: {} } });
    assertEquals(
      text(),
      '{"time":5,"level":"warn","msg":"x","pin":"[REDACTED]","a":{"b":"[Truncated]"}}\n',
    );
  });

  it("takes levels by name", () => {
    const log = createLogger(loggerOptions({ name: "app", level: "ERROR, app/db = warning" }));
    assertEquals([log.level, log.named("db").level], ["error", "warn"]);
  });

  it("lists every problem at once", () => {
    const settings = {
      level: "wran",
      format: "xml",
      time: "unix",
      source: "maybe",
      maxDepth: "0",
      colour: true,
    };
    const { message } = assertThrows(() => loggerOptions(settings), TypeError);
    assertMatch(
      message,
      /not "xml"; time .* not "unix"; source .* not "maybe"; maxDepth .* not "0"; unknown setting "colour".*; level .* not "wran"$/,
    );
    assertThrows(
      () => loggerOptions({ format: "ecs", time: "none" }),
      TypeError,
      "ecs does not take time",
    );
  });
});
