// A record's failure finds `onError` and `failover` through any wrapper that a user may write.
import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as handlers from "../../handlers/mod.ts";
import { fakeCollector, NOWHERE, range, SHIPPERS } from "../shipping.ts";
import { nextTurn, syncSink, testLogger } from "../support.ts";

const { buffered, failover, fanout, jsonHandler, memoryHandler } = handlers;

const LOSERS = {
  "a shipper": () => SHIPPERS.http({ url: NOWHERE, fetch: fakeCollector(() => 403).fetch }),
  "a stream": () => jsonHandler(new WritableStream({ write: () => Promise.reject("full") })),
  "a sink that throws": () =>
    jsonHandler({
      writeSync() {
        throw new Error("full");
      },
    }),
};

const CHANGES = {
  "the record": (record) => record,
  "a copy": (record) => ({ ...record, message: "changed" }),
  "the record with new fields": (record) => Object.assign(record, { fields: { ...record.fields } }),
  "a copy with new fields": (record) => ({ ...record, fields: { ...record.fields, more: 1 } }),
  "a clone": (record) => structuredClone(record),
};

const losesRoute = (change) => /new fields|clone/.test(change);

const WRAPPERS = {
  "at once": (pass) => pass,
  "after an await": (pass) => async (record) => {
    await undefined;
    pass(record);
  },
  "when an error comes"(pass) {
    const held = [];
    return (record) => {
      held.push(record);
      if (record.level === "error") held.splice(0).forEach(pass);
    };
  },
};

function wrap(inner, when, change) {
  return {
    handle: when((record) => inner.handle(change(record))),
    flush: () => nextTurn().then(() => inner.flush()),
    close: () => inner.close(),
  };
}

async function logFive(handler) {
  const { log, failures } = testLogger({ handler });
  for (const n of range(4)) log.info("step", { n });
  log.error("failed", { n: 4 });
  await log.close();
  return failures;
}

const numbersOf = ({ records }) => records.map(({ fields }) => fields.n);

describe("failover rescues every record", () => {
  for (const [loser, make] of Object.entries(LOSERS)) {
    for (const [time, when] of Object.entries(WRAPPERS)) {
      for (const [what, change] of Object.entries(CHANGES)) {
        if (time === "after an await" && losesRoute(what)) continue;
        it(`that ${loser} loses, if a wrapper passes on ${what} ${time}`, async () => {
          const spare = memoryHandler();
          const failures = await logFive(failover([wrap(make(), when, change), spare]));
          assertEquals(numbersOf(spare), range(5));
          assertEquals([1, 2].includes(failures.length), true, `${failures}`);
        });
      }
    }
  }

  it("behind the kit's own wrappers too, and each failover its own", async () => {
    const spares = [memoryHandler(), memoryHandler()];
    const late = (inner) => wrap(inner, WRAPPERS["after an await"], CHANGES["a copy"]);
    const lossy = () => late(buffered(fanout(range(2).map(() => late(LOSERS["a shipper"]())))));
    await logFive(fanout(spares.map((spare) => failover([lossy(), spare]))));
    assertEquals(spares.map(numbersOf), [range(5), range(5)]);
  });

  it("as it was before the first handler changed it", () => {
    const spare = memoryHandler();
    function handle(record) {
      record.message = record.fields.user.name = "changed";
      throw new Error("lost");
    }
    testLogger({ handler: failover([{ handle }, spare]) }).log.info("a", { user: { name: "b" } });
    assertEquals([spare.records[0].message, spare.records[0].fields], ["a", {
      user: { name: "b" },
    }]);
  });
});

describe("a late failure goes to the onError of the record's own logger", () => {
  for (const [what, change] of Object.entries(CHANGES)) {
    if (losesRoute(what)) continue;
    it(`if a wrapper passes on ${what}`, async () => {
      const handler = wrap(LOSERS["a shipper"](), WRAPPERS["after an await"], change);
      const [first, second] = [testLogger({ handler }), testLogger({ handler })];
      first.log.info("lost");
      await second.log.close();
      assertEquals([first.failures.length, second.failures.length], [1, 0]);
    });
  }
});

it("a record that has lost its route is counted, and reported to no other logger", async () => {
  const sinks = [LOSERS["a sink that throws"](), LOSERS["a stream"]()];
  const loggers = sinks.map((sink) =>
    testLogger({
      handler: wrap(sink, WRAPPERS["after an await"], CHANGES["a clone"]),
      now: () => 1,
    })
  );
  const { error } = console;
  const printed = [];
  console.error = (text) => printed.push(text);
  try {
    for (const { log } of loggers) log.info("same");
    for (const { log } of loggers) await log.flush();
  } finally {
    console.error = error;
  }
  assertEquals(sinks.map(({ dropped }) => dropped), [1, 1]);
  // What is thrown comes back through the wrapper's own promise.
  assertEquals([loggers.map(({ failures }) => failures.length), printed.length], [[1, 0], 1]);
});

it("another library's status is not shown as ours behind a wrapper that clones", () => {
  for (const clone of [structuredClone, (record) => JSON.parse(JSON.stringify(record))]) {
    const { sink, text } = syncSink();
    const inner = jsonHandler(sink, { errors: "flat" });
    const { log } = testLogger({ handler: { handle: (record) => inner.handle(clone(record)) } });
    log.error("failed", Object.assign(new Error("no"), { status: 401 }));
    assertEquals(JSON.parse(text()).error.status, 500);
  }
});

it("a run of failures behind an async wrapper is reported at its start and its end", async () => {
  const error = new Error("full");
  const sink = jsonHandler({
    writeSync() {
      throw error;
    },
  });
  const failures = await logFive(wrap(sink, WRAPPERS["after an await"], CHANGES["the record"]));
  assertEquals(failures.map(({ message }) => message), [
    "full",
    "Cannot write 5 log records: full",
  ]);
});

it("close() waits for async wrappers that do not track their own promises", async () => {
  const slow = (inner) => ({
    ...inner,
    handle: (record) => new Promise((done) => setTimeout(done, 5)).then(() => inner.handle(record)),
  });
  const spare = memoryHandler();
  await logFive(failover([slow(LOSERS["a shipper"]()), slow(spare)]));
  assertEquals(numbersOf(spare), range(5));
});

it("held records are not written once their logger is closed", async () => {
  const { log, records, failures } = testLogger();
  await handlers.runJob("send", async (job) => {
    job.log.debug("held");
    await log.close();
    throw new Error("failed");
  }, { logger: log, hold: "debug" }).catch(() => {});
  assertEquals([records, failures.length], [[], 1]);
});

it("a record's route shows in no key, JSON or equality check", () => {
  const memory = memoryHandler();
  testLogger({ handler: failover([memory, memory]), now: () => 1 }).log.info("a", { b: 2 });
  const [record] = memory.records;
  const plain = { time: 1, level: "info", name: "", message: "a", fields: { b: 2 } };
  assertEquals([record, JSON.stringify(record)], [plain, JSON.stringify(plain)]);
  assertEquals([record, record.fields].map(Reflect.ownKeys), [Object.keys(plain), ["b"]]);
});
