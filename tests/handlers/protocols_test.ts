// What each shipper sends, checked where possible with the protocol's own libraries.
import { assert, assertEquals, assertMatch, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { ROOT_CONTEXT, trace } from "@opentelemetry/api";
import { JsonLogsSerializer } from "@opentelemetry/otlp-transformer";
import { resourceFromAttributes } from "@opentelemetry/resources";
import { LoggerProvider } from "@opentelemetry/sdk-logs";
import { getEnvelopeEndpointWithUrlEncodedAuth, makeDsn, parseEnvelope } from "@sentry/core";
import { join, wrap } from "../../errors/mod.ts";
import * as handlers from "../../handlers/mod.ts";
import { withCollector } from "../collector.ts";
import { jsonLines, streamSink, syncSink, testLogger } from "../support.ts";

const TIME = 1767323045678;
const ids = {
  traceId: "0af7651916cd43dd8448eb211c80319c",
  spanId: "b7ad6b7169203331",
  traceFlags: 1,
};
const size = (text) => new TextEncoder().encode(text).length;

function shipped(make, work, script = [], settings) {
  return withCollector(script, async ({ url, requests }) => {
    const handler = make(url);
    const { log, failures } = testLogger({ handler, level: "trace", now: () => TIME, ...settings });
    await work(log);
    await log.close();
    return { url, requests, request: requests[0], handler, failures };
  });
}

describe("VictoriaLogs", () => {
  const make = (url) =>
    handlers.victoriaLogsHandler({ url: url + "/base/", streamFields: ["service", "level"] });

  it("gets JSON lines, and never a user's _stream", async () => {
    const { request } = await shipped(
      make,
      (log) => log.named("db").warn("x", { _stream: "a", _time: 1, user: { id: 7 } }),
    );
    assertEquals([request.url, request.headers["content-type"]], [
      "/base/insert/jsonline?_stream_fields=service%2Clevel",
      "application/stream+json",
    ]);
    assertEquals(jsonLines(request.body), [
      {
        "_time": "2026-01-02T03:04:05.678Z",
        "_msg": "x",
        "level": "warn",
        "logger": "db",
        "fields._stream": "a",
        "fields._time": 1,
        "user": { id: 7 },
      },
    ]);
  });

  it("gets no name, count or line that would make it skip the entry", async () => {
    const awkward = {
      ["é".repeat(65)]: 1,
      a: { ["b".repeat(127)]: 2 },
      many: { ...Array(10_000).fill(0) },
    };
    const { request } = await shipped(
      make,
      (log) => {
        log.info("x", { ...awkward, ["c".repeat(128)]: 3 });
        log.info("x", { text: "x".repeat(3e6) });
      },
      [],
      { maxRecordBytes: 4e6 },
    );
    const [{ _overflow, ...first }, second] = jsonLines(request.body);
    assertEquals([JSON.parse(_overflow), Object.keys(first).slice(3)], [awkward, [
      "c".repeat(128),
    ]]);
    assert(second.text.endsWith("[Truncated]") && size(JSON.stringify(second)) < 262_144);
  });
});

describe("OTLP", () => {
  const resource = { "service.name": "shop", "replicas": 3 };
  const make = (url) => handlers.otlpHandler({ url, resource });

  it("has the body that the official SDK makes of the same records", async () => {
    const attributes = {
      text: "é",
      yes: true,
      count: -7,
      ratio: 0.5,
      list: ["a", 1],
      user: { id: 7, none: null },
    };
    const error = new RangeError("bad");
    const { request } = await shipped(make, (log) => {
      log.named("db").info("first", { ...attributes, ...ids });
      log.named("web").error("second", error);
      log.named("db").trace("third");
    });

    const records = [];
    const processor = { onEmit: (record) => records.push(record), forceFlush() {}, shutdown() {} };
    const provider = new LoggerProvider({
      resource: resourceFromAttributes(resource),
      processors: [processor],
    });
    const emit = (name, severityText, severityNumber, body, more) =>
      provider.getLogger(name).emit({
        timestamp: new Date(TIME),
        observedTimestamp: new Date(TIME),
        severityText,
        severityNumber,
        body,
        ...more,
      });
    emit("db", "INFO", 9, "first", {
      attributes,
      context: trace.setSpanContext(ROOT_CONTEXT, ids),
    });
    emit("web", "ERROR", 17, "second", { exception: error });
    emit("db", "TRACE", 1, "third");
    // The protocol takes a 64-bit integer in either form, and a default value as none.
    const read = (json) =>
      JSON.parse(
        json,
        (key, value) =>
          key === "intValue"
            ? Number(value)
            : key === "droppedAttributesCount" && value === 0
            ? undefined
            : value,
      );
    assertEquals(
      read(request.body),
      read(new TextDecoder().decode(JsonLogsSerializer.serializeRequest(records))),
    );
    assertEquals([request.url, request.headers["content-type"]], ["/v1/logs", "application/json"]);
  });

  it("keeps an invalid id as an attribute, and each key once", async () => {
    const fields = { "traceId": "0".repeat(32), "exception.type": "mine", "error": new Error("x") };
    const { request } = await shipped(
      (url) => make(url + "/v1/logs"),
      (log) => log.error("x", fields),
    );
    const [record] = JSON.parse(request.body).resourceLogs[0].scopeLogs[0].logRecords;
    assertEquals([request.url, record.traceId], ["/v1/logs", undefined]);
    assertEquals(record.attributes.map(({ key }) => key), [
      "traceId",
      "fields.exception.type",
      "exception.type",
      "exception.message",
      "exception.stacktrace",
    ]);
  });

  it("counts a partial success, reports it, and does not retry it", async () => {
    for (const [rejectedLogRecords, dropped] of [["2", 2], [1, 1], [undefined, 0], [99, 3]]) {
      const answer = [
        200,
        {},
        JSON.stringify({ partialSuccess: { rejectedLogRecords, errorMessage: "too old" } }),
      ];
      const { requests, handler, failures } = await shipped(
        make,
        (log) => [1, 2, 3].forEach(() => log.info("x")),
        [answer],
      );
      assertEquals([requests.length, handler.delivered, handler.dropped], [
        1,
        3 - dropped,
        dropped,
      ]);
      assertMatch(failures[0].message, /too old$/);
    }
  });
});

describe("Loki", () => {
  const make = (url) =>
    handlers.lokiHandler({ url, labels: { app: "shop" }, metadata: ["traceId", "n"] });

  it("gets a stream for each level, with text for times and metadata", async () => {
    const { request } = await shipped(
      make,
      (log) => [log.info("a", { n: 1 }), log.warn("b"), log.named("db").info("c")],
    );
    const time = (nanos) => `${TIME}00000${nanos}`;
    assertEquals([request.url, JSON.parse(request.body)], ["/loki/api/v1/push", {
      streams: [
        {
          stream: { app: "shop", level: "info" },
          values: [[time(0), '{"level":"info","msg":"a","n":1}', { n: "1" }], [
            time(2),
            '{"level":"info","logger":"db","msg":"c"}',
          ]],
        },
        {
          stream: { app: "shop", level: "warn" },
          values: [[time(1), '{"level":"warn","msg":"b"}']],
        },
      ],
    }]);
  });

  it("gets a time of its own for each of 1,000 equal records, and the same on a retry", async () => {
    let calls = 0;
    const now = () => TIME + (calls++ % 3 === 1 ? -1 : calls >> 8); // some come late
    const work = (log) => Array.from({ length: 1000 }, () => log.warn("same"));
    const { requests } = await shipped(make, work, [503], { now });
    const times = JSON.parse(requests[1].body).streams[0].values.map(([time]) => time);
    assertEquals([new Set(times).size, requests[0].body], [1000, requests[1].body]);
    assert(times.every((time) => Math.abs(Number(time.slice(0, -6)) - TIME) < 5));
  });

  it("does not take 260 for a success", async () => {
    const { requests, handler, failures } = await shipped(make, (log) => log.info("x"), [260]);
    assertEquals([requests.length, handler.delivered, handler.dropped], [1, 0, 1]);
    assertMatch(failures[0].message, /ingestion is blocked/);
  });

  it("refuses labels that the server would", () => {
    const many = Object.fromEntries(Array.from({ length: 15 }, (_, i) => ["l" + i, "v"]));
    for (const labels of [{ "a.b": "v" }, { __a: "v" }, { a: 1 }, { a: "é".repeat(1025) }, many]) {
      assertThrows(
        () => handlers.lokiHandler({ url: "http://127.0.0.1", labels }),
        TypeError,
        "label",
      );
    }
  });
});

describe("Sentry", () => {
  const dsnOf = (url) => url.replace("//", "//public@") + "/base/42";
  const make = (url) => handlers.sentryHandler({ dsn: dsnOf(url), environment: "test" });
  const eventOf = ({ body }) => parseEnvelope(body)[1][0][1];

  it("gets envelopes that its own SDK parses, at the address that its SDK would use", async () => {
    const error = wrap(new RangeError("inner"), "outer", { code: "C", context: { id: 7 } });
    const { url, request, requests } = await shipped(
      make,
      (
        log,
      ) => [
        log.warn("below the level"),
        log.named("db").critical("né\n", { error, ...ids, requestId: "r1" }),
      ],
    );
    assertEquals([url + request.url, requests.length], [
      getEnvelopeEndpointWithUrlEncodedAuth(makeDsn(dsnOf(url))),
      1,
    ]);
    const [header, [[item, event]]] = parseEnvelope(request.body);
    assertMatch(event.event_id, /^[\da-f]{12}4[\da-f]{19}$/);
    assertEquals([header.event_id, header.dsn, item.type], [event.event_id, dsnOf(url), "event"]);
    const {
      timestamp,
      platform,
      level,
      logger,
      message,
      environment,
      tags,
      contexts,
      extra,
      exception: { values },
    } = event;
    assertEquals([timestamp, platform, level, logger, message, environment], [
      TIME / 1000,
      "javascript",
      "fatal",
      "db",
      "né\n",
      "test",
    ]);
    assertEquals([tags, contexts.trace.span_id, extra.error.context], [
      { requestId: "r1", traceId: ids.traceId, code: "C" },
      ids.spanId,
      { id: 7 },
    ]);
    assertEquals(values.map(({ type, value, mechanism }) => [type, value, mechanism.parent_id]), [[
      "RangeError",
      "inner",
      0,
    ], ["KitError", "outer", undefined]]);
    assertMatch(values[0].stacktrace.frames.at(-1).filename, /protocols_test/);
  });

  it("gets an aggregate's members, and one id however often it is sent", async () => {
    const { requests } = await shipped(make, (log) => log.error(join("a", "b")), ["reset"]);
    const [first, second] = requests.map(eventOf);
    assertEquals([first.event_id, first.exception.values.map(({ value }) => value)], [
      second.event_id,
      ["b", "a", "errors(2): a; b"],
    ]);
  });

  it("takes a URL as its dsn, and is told not to infer an IP address", async () => {
    const { request } = await shipped(
      (url) => handlers.sentryHandler({ dsn: new URL(dsnOf(url)) }),
      (log) => log.error("x"),
    );
    assertEquals(eventOf(request).sdk.settings, { infer_ip: "never" });
  });

  it("gets an error that has a `logged` of its own", async () => {
    const error = Object.assign(new Error("x"), { logged: true });
    const { requests } = await shipped(make, (log) => {
      log.error(error);
      log.error("failed", { error: { name: "E", message: "x", logged: true } });
      log.error("request", { error, durationMs: 1 });
    });
    assertEquals(requests.length, 3);
  });

  const limits = [
    ["a bare 429", [429], 1],
    ["a 429 whose time is over", [429, { "retry-after": "0" }], 3],
    ["a success with a limit on errors", [200, {
      "x-sentry-rate-limits": "5:session:key, 60:transaction;error:org",
    }], 1],
    ["a limit on everything", [200, { "x-sentry-rate-limits": "60::org" }], 1],
    ["a limit on something else", [429, { "x-sentry-rate-limits": "60:transaction:key" }], 3],
  ];
  for (const [name, answer, want] of limits) {
    it(`gets ${want} of 3 events after ${name}`, async () => {
      const { requests, handler } = await shipped(
        make,
        (log) => [1, 2, 3].forEach(() => log.error("x")),
        [answer],
      );
      assertEquals([requests.length, handler.delivered + handler.dropped], [want, 3]);
    });
  }
});

describe("a record's error", () => {
  const error = new RangeError("bad");
  const ways = {
    "under err": (log) => log.error("x", { err: error }),
    "in groups": (log) => log.group("db").group("pool").error("x", error),
    "under err in a group": (log) => log.group("db").error("x", { error: "text", err: error }),
  };
  for (const [name, work] of Object.entries(ways)) {
    it(`is an exception everywhere, ${name}`, async () => {
      const dsn = (url) => url.replace("//", "//key@") + "/1";
      const sentry = await shipped((url) => handlers.sentryHandler({ dsn: dsn(url) }), work);
      const otlp = await shipped((url) => handlers.otlpHandler({ url }), work);
      const [ecs, google] = [handlers.ecsHandler, handlers.googleCloudHandler].map((make) => {
        const { sink, text } = syncSink();
        work(testLogger({ handler: make(sink) }).log);
        return JSON.parse(text());
      });
      const { attributes } =
        JSON.parse(otlp.request.body).resourceLogs[0].scopeLogs[0].logRecords[0];
      assertEquals([
        parseEnvelope(sentry.request.body)[1][0][1].exception.values[0].type,
        attributes.find(({ key }) => key === "exception.type").value.stringValue,
        ecs.error.type,
        google.stack_trace.split(":")[0],
      ], Array(4).fill("RangeError"));
    });
  }
});

describe("syslog", () => {
  async function chunksOf(options, work) {
    const { sink, chunks } = streamSink();
    const { log } = testLogger({ handler: handlers.syslogHandler(sink, options), now: () => TIME });
    work(log);
    await log.close();
    assert(!sink.locked);
    return chunks.map((chunk) => new TextDecoder("utf-8", { ignoreBOM: true }).decode(chunk));
  }

  it("counts octets, and marks only text that is not ASCII", async () => {
    const options = { facility: 16, hostname: "web-1", appName: "shop", procId: 7 };
    const [text] = await chunksOf(
      options,
      (log) => [log.named("db").warn("né\n", { n: 1 }), log.named("a b").fatal("x")],
    );
    const messages = [
      '<132>1 2026-01-02T03:04:05.678Z web-1 shop 7 db - \ufeff"né\\n" [n=1]',
      '<129>1 2026-01-02T03:04:05.678Z web-1 shop 7 - - x [logger="a b"]',
    ];
    assertEquals(text, messages.map((message) => `${size(message)} ${message}`).join(""));
  });

  it("writes one message in each chunk, with escaped structured data", async () => {
    const chunks = await chunksOf({ framing: "chunk", structuredDataId: "app@32473" }, (log) => {
      log.info("x", { "a": 'q"\\]', "tags": ["t"], "né": 1 });
      log.info("");
    });
    assertEquals(chunks, [
      '<14>1 2026-01-02T03:04:05.678Z - - - - [app@32473 a="q\\"\\\\\\]" tags.0="t"] \ufeffx [né=1]',
      "<14>1 2026-01-02T03:04:05.678Z - - - - -",
    ]);
  });

  it("keeps within its limit, with whole structured data", async () => {
    for (const maxMessageBytes of [480, 2048]) {
      const [text] = await chunksOf(
        { framing: "chunk", structuredDataId: "a@1", maxMessageBytes },
        (log) => log.info("é".repeat(5000), { a: "]".repeat(5000) }),
      );
      assert(size(text) <= maxMessageBytes);
      assertMatch(text, /Z - - - - (-|\[a@1 a="(\\\])+\[Truncated\\\]"\]) \ufeffé+\[Truncated\]/);
    }
  });

  it("connects for the first record, again after each failure, and closes its connection", async () => {
    const events = [];
    const stream = (write) =>
      new WritableStream({ write, close: () => void events.push("closed") });
    const connections = [
      () => Promise.reject(new Error("refused")),
      () => stream(() => Promise.reject(new Error("reset"))),
      () => ({ writable: stream(() => new Promise(() => {})), close: () => events.push("cut") }),
      () => ({
        writable: stream((chunk) => void events.push(new TextDecoder().decode(chunk).slice(-1))),
      }),
    ];
    const handler = handlers.syslogHandler(() => connections.shift()(), {
      timeout: 50,
      retry: { delay: 1 },
    });
    const { log, failures } = testLogger({ handler });
    await log.flush();
    assertEquals(connections.length, 4);
    for (const message of "ab") {
      log.info(message);
      await log.flush();
    }
    await log.close();
    assertEquals([events, failures, handler.delivered], [["cut", "a", "b", "closed"], [], 2]);
  });

  it("refuses a header that would break the message", () => {
    assertThrows(
      () => handlers.syslogHandler({}, { appName: "my app", facility: 24 }),
      TypeError,
      "target must be a WritableStream, or a function, not an object; appName",
    );
  });
});
