// The log reader on each format, and on each way to write a time.
import { assert, assertEquals, assertMatch, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { FORMAT } from "../../handlers/_logger_settings.ts";
import * as handlers from "../../handlers/mod.ts";
import { createLogger } from "../../log/mod.ts";
import { awkwardText, holds, streamSink, syncSink } from "../support.ts";
import { filtered, pretty, shown } from "./reading.ts";

const OLD = Date.UTC(2020, 4, 14, 10);
const TRACE = "0af7651916cd43dd8448eb211c80319c";

/** An old record at `info`, and a new one at `error`. */
async function written(makeHandler) {
  const { sink, text } = streamSink();
  const times = [OLD, Date.now()];
  const log = createLogger({ name: "app", handler: makeHandler(sink), now: () => times[0] });
  log.info("signed in", { user: { id: 7, tags: ["a b"] }, level: "debug", traceId: TRACE });
  await log.flush();
  times.shift();
  log.error("failed", { error: new RangeError("bad"), message: "m", timestamp: OLD });
  await log.close();
  return text().trim().split(/\n|(?<!^)(?=<\d+>1 )/);
}

function assertFilters([old, recent], more = "") {
  const cases = {
    "--level error": recent,
    "--since 1h --zone UTC": recent,
    "--where user.id=7": old,
    "--where user.tags[0]=a\u00a0b": undefined,
    [`--where traceId=${TRACE}`]: old,
    "--where msg=failed --where logger=app": recent,
  };
  for (const [flags, line] of Object.entries(cases)) {
    const want = { kept: line ? [line] : [], unjudged: [] };
    assertEquals(filtered([old, recent], flags + more), want, flags);
  }
}

describe("each format of the kit", () => {
  // The names come from the setting's own rule, so a new format is tested as soon as it exists.
  const names = /one of (.*)/.exec(`${Object.values(FORMAT)[0]}`)[1].split(", ");
  const handlerOf = (format) => (sink) =>
    handlers.loggerOptions({ format, time: format === "text" ? "iso" : "" }, sink).handler;
  const formats = {
    ...Object.fromEntries(names.map((name) => [name, handlerOf(name)])),
    syslog: (sink) => handlers.syslogHandler(sink, { framing: "chunk" }),
    "syslog with structured data": (sink) =>
      handlers.syslogHandler(sink, { framing: "chunk", structuredDataId: "app@1" }),
  };
  for (const [name, makeHandler] of Object.entries(formats)) {
    if (name === "pretty") continue;
    it(`is filtered: ${name}`, async () => assertFilters(await written(makeHandler)));
    if (name === "text") continue;
    it(`is shown: ${name}`, async () => {
      const lines = await shown(await written(makeHandler));
      assertMatch(lines[0], /^10:00:00.000 INFO app signed in .*user\.id=7/);
      assertMatch(lines[1], /^[\d:.]{12} ERROR app failed/);
      assertMatch(lines[2], /^ err(or)?: RangeError: bad$/);
    });
  }

  it("that is for people stays as it is", async () => {
    for (const name of ["text", "pretty"]) {
      const text = `${(await written(formats[name])).join("\n")}\n`;
      assertEquals(await pretty(text), text);
    }
  });
});

for (const format of ["jsonHandler", "logfmtHandler"]) {
  describe(`the lines of ${format}()`, () => {
    const times = [
      { time: "iso", timeZone: "Asia/Kathmandu" },
      { time: "epoch" },
      { time: (ms) => ms / 1000 },
      { time: (ms) => Math.floor(ms / 1000) },
      { time: (ms) => `${ms}000000` },
      { time: (ms) => new Date(ms).toUTCString() },
      { time: (ms) => new Date(ms).toString() },
      { time: "YYYY-MM-DD HH:mm:ss" },
      { time: "YYYY/MM/DD HH:mm:ss.SSS Z", timeZone: "America/St_Johns" },
      { time: "YYYYMMDDHHmmss" },
      { time: "YYYYMMDD[T]HHmmssZ" },
      { time: "dd.MM.yyyy HH:mm" },
      { time: "HH:mm:ss DD/MM/YYYY" },
      { time: "YYYY年MM月DD日 HH時mm分ss秒" },
    ];
    for (const options of times) {
      it(`are filtered with the time ${options.time}`, async () => {
        const lines = await written((sink) => handlers[format](sink, options));
        assertEquals(filtered(lines, "--since 1h --zone UTC").kept, [lines[1]]);
        assertEquals(filtered(lines, "--level error"), { kept: [lines[1]], unjudged: [] });
      });
    }

    for (const time of ["none", "HH:mm:ss"]) {
      it(`have no date with the time ${time}`, async () => {
        const [old] = await written((sink) => handlers[format](sink, { time }));
        assertEquals(filtered([old], "--since 1h"), { kept: [old], unjudged: ["no date"] });
        assertEquals(filtered([old], "--level warn").kept, []);
      });
    }

    const renames = [
      { msg: "message" },
      { time: "@timestamp", level: "log.level", logger: "log.logger", msg: "message" },
      { time: "timestamp", level: "severity", logger: "name" },
      { time: "when", level: "status", logger: "module", msg: "text" },
    ];
    const odd = { time: "a", level: "b", logger: "c", msg: "d" };
    for (const rename of [...renames, odd]) {
      it(`are read with the keys ${Object.values(rename)}`, async () => {
        const lines = await written((sink) => handlers[format](sink, { rename }));
        assertFilters(lines, rename === odd ? " --rename logger=c,msg=d" : "");
        const [first, second] = await shown(lines, rename === odd && { rename });
        assertEquals(
          first,
          '10:00:00.000 INFO app signed in user.id=7 user.tags[0]="a b" fields.level=debug ' +
            `traceId=${TRACE}`,
        );
        assertMatch(second, new RegExp(` ERROR app failed message=m timestamp=${OLD}$`));
      });
    }

    it("are shown as prettyHandler() would have written them", () => {
      const key = fc.constantFrom("a", "b", "level", "msg", "time", "message", "log", "stream");
      const leaf = fc.oneof(awkwardText, fc.integer(), fc.boolean(), fc.constant(null));
      const value = fc.oneof(leaf, fc.array(leaf), fc.dictionary(key, leaf));
      const property = fc.asyncProperty(awkwardText, fc.dictionary(key, value), async (...call) => {
        const [lines, direct] = [syncSink(), syncSink()];
        const handler = handlers.fanout([
          handlers[format](lines.sink),
          handlers.prettyHandler(direct.sink, { timeZone: "UTC" }),
        ]);
        createLogger({ handler, now: () => OLD }).warn(...call);
        assertEquals(await pretty(lines.text()), direct.text());
      });
      return holds(property, 200);
    });
  });
}

describe("another logger's line", () => {
  const lines = {
    '{"level":"warn","ts":1589450400.001,"logger":"db","msg":"zap"}': "10:00:00.001 WARN db zap",
    '{"level":40,"timestamp":"2020-05-14T10:00:00Z","msg":"pino"}': "10:00:00.000 WARN pino",
    '{"level":40,"time":1589450400,"msg":7}': "10:00:00.000 WARN 7",
    '{"level":"warn","time":1589450400000,"level":"x","msg":"pino"}':
      "10:00:00.000 WARN pino fields.level=x",
    '{"level":"warn","message":"winston","time":5,"timestamp":"2020-05-14 10:00:00"}':
      "2020-05-14 10:00:00 WARN winston fields.time=5",
    '{"level":"\\u001b[33mwarn\\u001b[39m","message":{"a":1},"timestamp":1589450400000}':
      "10:00:00.000 WARN message.a=1",
    '{"time":"2020-05-14T12:00:00+02:00","level":"WARN+1","host":"h","msg":"slog"}':
      "10:00:00.000 WARN slog host=h",
    '{"@timestamp":"2020-05-14T10:00:00Z","log":{"level":"warn","logger":"a"},"message":"ecs"}':
      "10:00:00.000 WARN a ecs",
    '{"message":"google","severity":"WARNING","timestamp":{"seconds":1589450400,"nanos":5000000}}':
      "10:00:00.005 WARN google",
    '{"message":"monolog","level":300,"level_name":"WARNING","datetime":"2020-05-14T10:00:00Z"}':
      "10:00:00.000 WARN monolog fields.level=300",
    '{"time":"2020-05-14T10:00:00Z","status":"fatal","msg":"job","level":"warn"}':
      "10:00:00.000 WARN job status=fatal",
    '{"asctime": "2020-05-14T10:00:00Z", "levelname": "WARNING", "message": "NaN", "x": [NaN, -Infinity]},':
      "10:00:00.000 WARN NaN x[0]=NaN x[1]=-Infinity",
    '{"@fields":{"level":"warn","a":1},"@message":"logstash","@timestamp":"2020-05-14T10:00:00Z"}':
      "10:00:00.000 WARN logstash @fields.a=1",
    '{"level":"warn","message":"metadata","metadata":{"timestamp":"2020-05-14T10:00:00Z"}}':
      "10:00:00.000 WARN metadata",
    'ts=2020-05-14T10:00:00Z caller=a.go:1 level=warn msg="go \\"kit\\"" dry a=1 a=2 p=C:\\new':
      '10:00:00.000 WARN go "kit" caller=a.go:1 dry=true a=1 a~2=2 p="C:\\\\new"',
    "time=2020-05-14 10:00:00Z lvl=warn msg=two words a.b=1 a=2 __proto__.x=1 b[1]=c":
      "10:00:00.000 WARN two words a.b=1 a~2=2 __proto__.x=1 b[1]=c",
  };
  for (const [line, want] of Object.entries(lines)) {
    it(`is read: ${line}`, async () => {
      assertEquals(await shown([line]), [want]);
      for (const flags of ["--level error", "--since 1h", "--where b=2"]) {
        assertEquals(filtered([line], flags).kept, [], flags);
      }
    });
  }

  it("is judged by its time and fields, even with a level of its own", () => {
    const line = '{"level":"audit","time":"2020-05-14T10:00:00Z","msg":"x","id":1}';
    assertEquals(filtered([line], "--level warn"), { kept: [line], unjudged: ["no known level"] });
    assertEquals(filtered([line], "--since 1h").kept, []);
    assertEquals(filtered([line], "--where id=2").kept, []);
  });

  it("that is no record passes every filter, and is counted", async () => {
    const lines = [
      "Error: boom",
      "    at main (a.js:1:1)",
      "level=error is what I set",
      "PATH=/bin HOME=/root",
      'level=info msg="cut',
      '{"status":"error","message":"not found"}',
    ];
    assertEquals(await pretty(lines.join("\n")), `${lines.join("\n")}\n`);
    for (const flags of ["--level fatal", "--since 1h", "--where a=1"]) {
      assertEquals(filtered(lines, flags), {
        kept: lines,
        unjudged: lines.map(() => "not a record"),
      });
    }
  });
});

describe("a time", () => {
  const line = (timestamp) => JSON.stringify({ level: "info", message: "x", timestamp });
  const spellings = [
    1589464800,
    "1589464800",
    1589464800000000,
    "1589464800000000000",
    "2020-05-14 14:00:00,000",
    "2020-05-14 14:00:00:000",
    "2020-05-14 02:00:00.000 PM",
    "2020-05-14 16:00:00 +0200",
    "2020-05-14T09:00-05",
    "2020-05-14 14:00:00 +0000 UTC",
    "5/14/2020, 2:00:00 PM",
    "14-05-2020 14:00",
    "14/May/2020:14:00:00 +0000",
    "May-14-2020 14:00:00",
    "Thu May 14 14:00:00 2020",
  ];
  for (const time of spellings) {
    it(`is read to the millisecond: ${time}`, () => {
      const since = (start) => filtered([line(time)], `--zone UTC --since 2020-05-14T${start}Z`);
      assertEquals(since("14:00:00.000"), { kept: [line(time)], unjudged: [] });
      assertEquals(since("14:00:00.001").kept, []);
    });
  }

  it("without a zone is in that of --zone", () => {
    const kept = (zone) =>
      filtered([line("2020-05-14 14:00:00")], `--since 2020-05-14T12:30Z --zone ${zone}`).kept;
    assertEquals([kept("Europe/London").length, kept("Europe/Paris").length], [1, 0]);
  });

  it("with two meanings is dropped only if both are too early", () => {
    const lines = [line("01/02/2020 10:00")];
    assertEquals(filtered(lines, "--since 2020-01-20").unjudged, ["an unclear date"]);
    assertEquals(filtered(lines, "--since 2020-02-03").kept, []);
  });

  it("that no calendar has is no date", () => {
    for (const time of ["2020-13-45 10:00", "2020-05-14 99:99", "soon", 1234, true, {}]) {
      assertEquals(filtered([line(time)], "--since 1h").unjudged, ["no date"], `${time}`);
    }
  });
});

it("a renamed key may be a path", async () => {
  const rename = { level: "a.b.level", msg: "a.text" };
  const line = '{"a":{"b":{"level":"warn"},"text":"x","id":1}}';
  assertEquals(await shown([line], { rename }), ["WARN x a.id=1"]);
});

it("the reader refuses a wrong rename", () => {
  assertThrows(() => handlers.prettyLines({ rename: { text: "a" } }), TypeError, "rename.text");
  assert(filtered([], "--since 99999999999d"));
});
