// A wrapper, or a time option, must change nothing else about a line or a record.
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { summarize, wrap } from "../../errors/mod.ts";
import {
  dedupe,
  failover,
  fanout,
  jsonHandler,
  memoryHandler,
  rateLimit,
  sample,
} from "../../handlers/mod.ts";
import { awkwardText, holds, jsonLines, replacing, syncSink, testLogger } from "../support.ts";

const WRAPPERS = {
  fanout: (inner) => fanout([memoryHandler(), { handler: inner, when: () => true }]),
  failover: (inner) => failover([inner]),
  "failover's spare": (inner) => failover([{ handle: () => JSON.parse("") }, inner]),
  sample: (inner) => sample(inner, { rates: { info: 1 }, by: "id" }),
  rateLimit: (inner) => rateLimit(inner, { limits: { info: 100 } }),
};

const calls = fc.array(
  fc.record({
    time: fc.oneof(fc.constant(0), fc.integer({ min: -8e15, max: 8e15 })),
    name: awkwardText,
    message: awkwardText,
    fields: fc.dictionary(
      fc.oneof(awkwardText, fc.constantFrom("time", "fields.msg", "token", "__proto__")),
      fc.jsonValue({ maxDepth: 2 }),
    ),
  }),
  { minLength: 1, maxLength: 5 },
);

function play(calls, handler) {
  for (const { time, name, message, fields } of calls) {
    const options = { handler, name, now: () => time, redact: { patterns: [/a+/] } };
    testLogger(options).log.info(message, fields);
  }
}

function textOf(calls, make) {
  const { sink, text } = syncSink();
  play(calls, make(sink));
  return text();
}

for (const [name, around] of Object.entries(WRAPPERS)) {
  describe(`a handler under ${name}`, () => {
    it("gets the lines and the records that it would get alone", () =>
      holds(
        fc.property(calls, (calls) => {
          const lines = textOf(calls, (sink) => around(jsonHandler(sink)));
          assertEquals([lines, jsonLines(lines).length], [
            textOf(calls, jsonHandler),
            calls.length,
          ]);
          const [wrapped, alone] = [memoryHandler(), memoryHandler()];
          play(calls, around(wrapped));
          play(calls, alone);
          assertEquals(wrapped.records, alone.records);
        }),
        50,
      ));

    it("is not bypassed by a spy that is put on it later", () => {
      const inner = jsonHandler(syncSink().sink);
      const { log } = testLogger({ handler: around(inner) });
      const seen = [];
      inner.handle = ({ message }) => void seen.push(message);
      log.info("x");
      assertEquals(seen, ["x"]);
    });

    it("still knows which layers of an error are foreign", () => {
      const error = wrap(Object.assign(new Error("upstream"), { status: 401 }), "calling");
      const { sink, text } = syncSink();
      const handler = around(jsonHandler(sink, { errors: "flat" }));
      testLogger({ handler }).log.info("x", error);
      assertEquals(JSON.parse(text()).error.status, summarize(error).status);
    });
  });
}

describe("a line that several handlers share", () => {
  it("outlasts a branch that logs, changes its record, or encodes a line of its own", () => {
    const other = testLogger();
    const meddler = {
      handle(record) {
        other.log.info("something else entirely", { n: 2 });
        record.fields.n = 3;
      },
    };
    const { sink, text } = syncSink();
    const memory = memoryHandler();
    const handler = fanout([
      { handler: meddler, when: () => true },
      dedupe(jsonHandler(sink)),
      jsonHandler(sink, { time: "none" }),
      jsonHandler(sink),
      memory,
    ]);
    testLogger({ handler, now: () => 0 }).log.info("x", { n: 1 });
    const rest = { level: "info", msg: "x", n: 1 };
    const whole = { time: "1970-01-01T00:00:00.000Z", ...rest };
    assertEquals(jsonLines(text()), [whole, rest, whole]);
    assertEquals([memory.records[0].fields, other.records[0].fields], [{ n: 1 }, { n: 2 }]);
  });

  it("is never parsed, for nested wrappers and their handler", () => {
    const memory = memoryHandler();
    const inner = sample(rateLimit(memory, { limits: {} }), { rates: { info: 1 }, by: "id" });
    const { log } = testLogger({ handler: fanout([{ handler: inner, when: () => true }]) });
    const { parse } = JSON;
    let parses = 0;
    replacing(JSON, "parse", (text) => (parses++, parse(text)), () => log.info("x", { id: 1 }));
    assertEquals([parses, memory.records[0].fields], [0, { id: 1 }]);
  });

  it("does not show one branch what a wrapper in another did to its record", () => {
    const by = ({ fields }) => ++fields.n;
    const memory = memoryHandler();
    const dropping = sample(memoryHandler(), { rates: { info: 0 }, by });
    const handler = fanout([dropping, { handler: memory, when: () => true }]);
    testLogger({ handler }).log.info("x", { n: 1 });
    assertEquals([dropping.dropped, memory.records[0].fields], [1, { n: 1 }]);
  });

  it("reaches failover's spare as it was, after later records have been made", async () => {
    const lost = jsonHandler(new WritableStream({ write: () => Promise.reject("disk full") }));
    const spare = memoryHandler();
    const { log } = testLogger({ handler: failover([lost, spare]) });
    const fields = { n: 0 };
    for (; fields.n < 3; fields.n++) log.info(`record ${fields.n}`, fields);
    await log.flush();
    assertEquals(
      spare.records.map(({ message, fields }) => [message, fields.n]),
      [["record 0", 0], ["record 1", 1], ["record 2", 2]],
    );
  });
});

describe("jsonHandler() with a time option", () => {
  const replace = (_, value) => value;
  const cases = {
    epoch: { time: "epoch" },
    none: { time: "none" },
    "a zone": { timeZone: "Asia/Kathmandu" },
    "text that needs escapes": { time: (time) => `"é\u2028😀\n${time}` },
  };
  for (const [name, options] of Object.entries(cases)) {
    it(`writes ${name} as it does from a record, in any year`, () =>
      holds(
        fc.property(calls, (calls) => {
          const lines = textOf(calls, (sink) => jsonHandler(sink, options));
          assertEquals(jsonLines(lines).length, calls.length);
          assertEquals(lines, textOf(calls, (sink) => jsonHandler(sink, { ...options, replace })));
        }),
        50,
      ));
  }

  it("writes the same time again after a huge record", () => {
    const { sink, text } = syncSink();
    const handler = jsonHandler(sink, { time: "epoch" });
    const { log } = testLogger({ handler, now: () => 7, maxRecordBytes: 4e6 });
    for (const size of [1, 2e6, 1]) log.info("x".repeat(size));
    assertEquals(
      jsonLines(text()).map(({ time, msg }) => [time, msg.length]),
      [[7, 1], [7, 2e6], [7, 1]],
    );
  });

  it("keeps both lines whole when the time function logs", () => {
    const { sink, text } = syncSink();
    let count = 0;
    const time = () => ++count === 1 ? (log.info("inner"), "first") : "second";
    const { log } = testLogger({ handler: jsonHandler(sink, { time }) });
    log.info("outer");
    assertEquals(jsonLines(text()).map(({ time, msg }) => [time, msg]), [
      ["second", "inner"],
      ["first", "outer"],
    ]);
  });
});
