import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { createMonitor } from "../../errors/mod.ts";
import * as handlers from "../../handlers/mod.ts";
import { until, withCollector } from "../collector.ts";
import { streamSink, testLogger, watchingTimers } from "../support.ts";

const {
  buffered,
  dedupe,
  discard,
  failover,
  fanout,
  jsonHandler,
  memoryHandler,
  rateLimit,
  sample,
} = handlers;
const messages = ({ records }) => records.map(({ message }) => message).join();
const broken = { handle: () => JSON.parse("") };

/** A logger over a wrapper over a memory handler, on a clock that `at` sets. */
function wrapped(wrapper, options) {
  let time = 0;
  const memory = memoryHandler();
  const handler = wrapper(memory, options);
  const { log } = testLogger({ handler, level: "debug", now: () => time });
  return { log, memory, handler, at: (now) => (time = now, log) };
}

describe("fanout()", () => {
  it("gives each branch its records, whatever the others do", () => {
    const [all, severe, audit] = [memoryHandler(), memoryHandler(), memoryHandler()];
    const monitor = createMonitor();
    const meddler = { handle: ({ fields }) => delete fields.audit };
    const handler = fanout([broken, meddler, all, monitor, { handler: severe, level: "warn" }, {
      handler: audit,
      when: ({ fields }) => fields.audit,
    }]);
    const { log, failures } = testLogger({ handler });
    log.info("a", { audit: true });
    log.error("b", new Error());
    assertEquals([[all, severe, audit].map(messages), all.records[0].fields], [["a,b", "b", "a"], {
      audit: true,
    }]);
    assertEquals([failures.length, monitor.metrics().total], [2, 1]);
  });

  it("counts a record that no branch takes, and refuses a bad branch", () => {
    const handler = fanout([{ handler: discard(), when: () => false }]);
    testLogger({ handler }).log.info("x");
    assertEquals(handler.dropped, 1);
    assertThrows(() => fanout([{ level: "loud" }]), TypeError, '"loud"; [0].handler must be');
  });
});

describe("failover()", () => {
  const losers = {
    "throws": () => broken,
    "rejects": () => ({ handle: () => Promise.reject("no") }),
    "has a sink that throws": () => jsonHandler({ writeSync: broken.handle }),
    "has a stream that fails": () => jsonHandler(new WritableStream({ write: broken.handle })),
    "has no room": () => jsonHandler(streamSink().sink, { maxBufferBytes: 1 }),
    "is a buffer over two that fail": () => buffered(fanout([broken, { ...broken }])),
  };
  for (const [name, make] of Object.entries(losers)) {
    it(`passes each record on, once, when the first handler ${name}`, async () => {
      const spare = memoryHandler();
      const handler = failover([make(), spare]);
      const { log } = testLogger({ handler });
      log.info("a");
      log.info("b");
      await log.close();
      assertEquals([messages(spare), handler.dropped], ["a,b", 0]);
    });
  }

  it("rescues what a shipper gives up, and goes back to it", async () => {
    await withCollector([400, "stall"], async ({ url, text }) => {
      const spare = streamSink();
      const first = handlers.httpHandler({
        url,
        encode: JSON.stringify,
        timeout: 500,
        retry: { attempts: 1 },
      });
      const { log } = testLogger({ handler: failover([first, jsonHandler(spare.sink)]) });
      for (const message of ["refused", "stalled", "taken"]) {
        log.info(message);
        await log.flush();
      }
      assertEquals([spare.text(), text()].map((text) => text.match(/refused|stalled|taken/g)), [[
        "refused",
        "stalled",
      ], ["taken"]]);
    });
  });

  it("counts what all of them lose, and takes no record of another logger", () => {
    const other =
      testLogger({ handler: jsonHandler(streamSink().sink, { maxBufferBytes: 1 }) }).log;
    const spare = memoryHandler();
    testLogger({ handler: failover([{ handle: () => other.info("theirs") }, spare]) }).log.info(
      "fine",
    );
    const handler = failover([broken, broken]);
    testLogger({ handler }).log.info("lost");
    assertEquals([spare.records, handler.dropped], [[], 1]);
  });
});

describe("sample()", () => {
  it("keeps a share of each named level", () => {
    const { log, memory, handler } = wrapped(sample, { rates: { debug: 0, info: 0.5 } });
    for (let i = 0; i < 4; i++) {
      for (const level of ["debug", "info", "warn"]) log[level](level[0] + i);
    }
    assertEquals([messages(memory), handler.dropped], ["i0,w0,w1,i2,w2,w3", 6]);
  });

  it("keeps or drops a request whole, at about the rate", () => {
    const { log, memory } = wrapped(sample, { rates: { debug: 0.1, info: 0.3 }, by: "requestId" });
    for (let requestId = 0; requestId < 2000; requestId++) {
      for (const level of ["info", "debug", "info"]) log[level](level[0], { requestId });
    }
    const kept = {};
    for (const { message, fields } of memory.records) {
      kept[fields.requestId] = (kept[fields.requestId] ?? "") + message;
    }
    const [whole, infos] = ["idi", "ii"].map((shape) =>
      Object.values(kept).filter((one) => one === shape).length
    );
    assertEquals(whole + infos, Object.keys(kept).length);
    assert(Math.abs(whole - 200) < 50 && Math.abs(infos - 400) < 70, `${whole} and ${infos}`);
  });

  it("refuses a rate that is no share, and an unknown level", () => {
    assertThrows(
      () => sample(discard(), { rates: { info: 10, loud: 1 } }),
      TypeError,
      'not 10; unknown option "rates.loud"',
    );
    assertThrows(() => sample(discard()), TypeError, "rates is missing");
  });
});

it("rateLimit() limits each level in each interval, even if the clock goes back", () => {
  const { at, memory, handler } = wrapped(rateLimit, {
    limits: { info: 2, debug: 0 },
    interval: 100,
  });
  for (const time of [1000, 1001, 1099, 1100, 1101, 1102, 5]) at(time).info(`${time}`);
  at(6).debug("never");
  at(6).warn("free");
  assertEquals([messages(memory), handler.dropped], ["1000,1001,1100,1101,5,free", 3]);
});

describe("dedupe()", () => {
  const shown = ({ records }) =>
    records.map(({ message, fields }) => message + (fields.repeated ? `×${fields.repeated}` : ""))
      .join();

  it("writes the first at once, and one count when the window ends", async () => {
    const { log, at, memory, handler } = wrapped(dedupe, { window: 60_000 });
    for (
      const [time, message] of [[0, "a"], [1, "b"], [2, "a"], [3, "a"], [60_000, "a"], [
        60_000,
        "b",
      ]]
    ) at(time).info(message);
    log.info("a", { other: 1 });
    log.warn("a");
    await log.flush();
    assertEquals([shown(memory), handler.dropped], ["a,b,a×2,a,a,a,b×1", 3]);
  });

  it("writes the counts when nothing more is logged", async () => {
    const { at, memory } = wrapped(dedupe, { window: 20 });
    for (const [time, message] of [[0, "a"], [5, "b"], [6, "b"], [7, "a"]]) at(time).info(message);
    await until(() => memory.records.length === 4);
    assertEquals(shown(memory), "a,b,a×1,b×1");
  });

  it("forgets the oldest past maxKeys without losing its count, and takes a key", async () => {
    const { log, memory } = wrapped(dedupe, { maxKeys: 2, key: ({ message }) => message });
    for (const [i, message] of [..."aabca"].entries()) {
      log.info(message, { i, ...i === 1 && { repeated: "mine" } });
    }
    await log.close();
    assertEquals([shown(memory), memory.records[2].fields], ["a,b,a×1,c,a", {
      "i": 1,
      "fields.repeated": "mine",
      "repeated": 1,
    }]);
  });
});

it("buffered() passes records on by size and by time, with a timer only while it holds some", async () => {
  const { log, memory } = wrapped(buffered, { size: 3, interval: 10 });
  const { pending } = await watchingTimers(() =>
    [..."abc"].forEach((message) => log.info(message))
  );
  log.info("d");
  assertEquals([messages(memory), pending], ["a,b,c", 0]);
  await until(() => messages(memory) === "a,b,c,d");
});
