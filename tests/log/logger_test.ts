import { assert, assertEquals, assertMatch, assertStringIncludes, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { AsyncLocalStorage } from "node:async_hooks";
import { createLogger, log as defaultLog } from "../../log/mod.ts";
import { consoleCalls, nextTurn, revokedProxy, testLogger } from "../support.ts";

const LEVELS = ["trace", "debug", "verbose", "info", "warn", "error", "critical", "fatal"];
const fieldsOf = (records) => records.map((record) => JSON.stringify(record.fields));

describe("createLogger()", () => {
  it("writes at once to the console by default", () => {
    const calls = consoleCalls(() => {
      createLogger({ name: "app" }).info("signed in", { user: "alice" });
      defaultLog.debug("hidden");
      defaultLog.warn("100%s");
      defaultLog.fatal("end");
    });
    assertEquals(calls, [["log", "[app] INFO: signed in [user=alice]"], ["warn", "WARN: 100%s"], [
      "error",
      "FATAL: end",
    ]]);
  });

  it("gives a handler a plain record", () => {
    const { log, records } = testLogger({ name: "app", fields: { region: "eu" }, now: () => 5 });
    log.named("db").info("x", { level: 50 });
    assertEquals(records, [{
      time: 5,
      level: "info",
      name: "app/db",
      message: "x",
      fields: { region: "eu", level: 50 },
    }]);
  });

  it("lists every bad option", () => {
    const options = {
      level: "wran",
      handler: () => {},
      redact: { key: [], patterns: ["x"] },
      maxDepth: 0,
    };
    assertMatch(
      assertThrows(() => createLogger(options), TypeError).message,
      /^Cannot create logger: level .* not "wran"; handler .*; maxDepth .*; unknown option "redact.key".*; redact.patterns/,
    );
    assertThrows(() => createLogger(null), TypeError, "options must be an object");
  });
});

describe("a logging call", () => {
  it("takes an error, a function, or whatever a catch gives", () => {
    const { log, records } = testLogger();
    const error = new Error("boom");
    log.error("failed", error);
    log.error(error, { id: 1 });
    log.error("failed", () => error);
    log.error("failed", "text");
    log.info("list", [1]);
    log.info({ password: "p" }, "as in pino");
    log.info(5);
    log.info(() => "lazy", { id: 1 });
    const logged = { name: "Error", message: "boom", stack: error.stack };
    assertEquals(records.map(({ message, fields }) => [message, fields]), [
      ["failed", { error: logged }],
      ["boom", { error: logged, id: 1 }],
      ["failed", { error: logged }],
      ["failed", { error: "text" }],
      ["list", { value: [1] }],
      ["as in pino", { password: "[REDACTED]" }],
      ["5", {}],
      ["lazy", { id: 1 }],
    ]);
  });

  it("calls a function only if the record is written", () => {
    const { log } = testLogger();
    let calls = 0;
    log.debug("x", () => ({ calls: ++calls }));
    assertEquals(calls, 0);
    log.info("x", () => ({ calls: ++calls }));
    assertEquals(calls, 1);
  });

  it("works detached", async () => {
    const { log, records } = testLogger();
    await Promise.reject(new Error("late")).catch(log.error);
    assertEquals(records[0].message, "late");
  });

  it("shows values as they were, and gives each record its own", () => {
    const { log, records } = testLogger();
    const cart = { items: [1] };
    const child = log.with({ bound: cart });
    cart.items.push(2);
    child.info("x", { cart });
    cart.items.push(3);
    assertEquals(records[0].fields, { bound: { items: [1] }, cart: { items: [1, 2] } });
    records[0].fields.bound.items.length = 0;
    child.info("x");
    assertEquals(records[1].fields, { bound: { items: [1] } });
  });

  it("is still written when the user's functions throw", () => {
    const fail = (name) => () => {
      throw new Error(name);
    };
    const { log, records, failures } = testLogger({
      now: fail("now"),
      extract: [fail("extract"), () => ({ a: 1 })],
    });
    log.info("x", fail("lazy"));
    assertEquals(records[0].fields, { a: 1, fields: "[Thrown: lazy]" });
    assertEquals(failures.map((error) => error.message), ["now", "lazy", "extract"]);
    const broken = testLogger({ now: () => NaN });
    broken.log.info(revokedProxy(), revokedProxy());
    assert(broken.records[0].time > 0);
    assertStringIncludes(broken.failures[0].message, "returned NaN");
  });

  it("survives a getter that logs, even its own object", () => {
    const { log, records, failures } = testLogger();
    log.info("outer", {
      a: 1,
      get b() {
        log.info("inner", { c: { d: 3 } });
        return 2;
      },
      e: 4,
    });
    assertEquals(fieldsOf(records), ['{"c":{"d":3}}', '{"a":1,"b":2,"e":4}']);
    const loop = {
      get again() {
        log.info("loop", loop);
        return 1;
      },
    };
    log.info("loop", loop);
    assertEquals([records.length, failures.length], [6, 1]);
    assertStringIncludes(failures[0].message, "nested more than 4");
  });

  it("names its caller with source: true", () => {
    const { log, records } = testLogger({ source: true });
    function checkout() {
      log.with({}).info("x");
      return new Error();
    }
    const line = Number(/logger_test\.\w+:(\d+)/.exec(checkout().stack)[1]) - 1;
    const { source } = records[0].fields;
    assertEquals([source.function, source.line], ["checkout", line]);
    assertMatch(source.file, /logger_test\.\w+$/);
  });
});

describe("fields", () => {
  it("appear once, in first place, and the call beats scope, extract and with", () => {
    const { log, records } = testLogger({
      extract: [() => ({ a: undefined, b: "extract", c: "extract" })],
    });
    const child = log.with({ a: 0, b: 0 }).with({ a: "with", c: 0, d: 0 });
    log.scope(
      { c: "outer", e: "outer" },
      () => log.scope({ c: "scope", d: "scope" }, () => child.info("x", { d: "call" })),
    );
    assertEquals(fieldsOf(records), [
      '{"a":"with","b":"extract","c":"scope","d":"call","e":"outer"}',
    ]);
  });

  it("nest under groups, and an empty group is left out", () => {
    const { log, records } = testLogger();
    const http = log.with({ id: 1 }).group("http");
    http.info("x");
    http.with({ id: 2, a: 0 }).group("tls").info("x", { v: 3 });
    log.scope({ user: 7 }, () => http.with({ a: 0 }).info("x", { a: 1 }));
    assertEquals(fieldsOf(records), [
      '{"id":1}',
      '{"id":1,"http":{"id":2,"a":0,"tls":{"v":3}}}',
      '{"id":1,"http":{"a":1},"user":7}',
    ]);
  });

  it("merge even when a getter throws", () => {
    const { log, records } = testLogger();
    log.with({
      a: 1,
      get b() {
        throw "no";
      },
    }).info("x", {
      a: 2,
      get c() {
        throw "nor";
      },
    });
    assertEquals(records[0].fields, { a: 2, b: "[Thrown: no]", c: "[Thrown: nor]" });
  });

  it("follow a scope across await with a context", async () => {
    const { log, records, failures } = testLogger({ context: new AsyncLocalStorage() });
    const results = await Promise.all([1, 2].map((id) =>
      log.scope({ id }, async () => {
        await nextTurn();
        log.info(`${id}`);
        return id;
      })
    ));
    log.info("after");
    assertEquals([results, fieldsOf(records), failures], [
      [1, 2],
      ['{"id":1}', '{"id":2}', "{}"],
      [],
    ]);
  });

  it("never leak from a scope without a context, which says so once", async () => {
    const { log, records, failures } = testLogger();
    assertThrows(() =>
      log.scope({ id: 0 }, () => {
        throw new RangeError();
      }), RangeError);
    await Promise.all([1, 2].map((id) =>
      log.scope({ id }, async () => {
        log.info("before");
        await nextTurn();
        log.info("after");
      })
    ));
    assertEquals([fieldsOf(records), failures.length], [['{"id":1}', '{"id":2}', "{}", "{}"], 1]);
    assertStringIncludes(failures[0].message, "AsyncLocalStorage");
  });
});

describe("levels", () => {
  it("let through themselves and what is more severe", () => {
    [...LEVELS, "silent"].forEach((threshold, rank) => {
      const { log, records } = testLogger({ level: threshold });
      for (const level of LEVELS) log[level]("x");
      assertEquals(records.map((record) => record.level), LEVELS.slice(rank));
      assertEquals(
        [...LEVELS, "silent", "bad"].filter((level) => log.enabled(level)),
        LEVELS.slice(rank),
      );
    });
  });

  it("reach children that exist, but not parents or siblings", () => {
    const { log } = testLogger();
    const [a, b] = [log.with({}), log.with({})];
    const all = [log, a, a.named("db"), b];
    const levels = () => all.map((logger) => logger.level).join();
    assertEquals(levels(), "info,info,info,info");
    log.setLevel("debug");
    assertEquals(levels(), "debug,debug,debug,debug");
    a.setLevel("trace");
    log.setLevel("warn");
    assertEquals(levels(), "warn,trace,trace,warn");
  });

  it("are set by whole name segments, and a new spec replaces the old", () => {
    const { log } = testLogger({ name: "app" });
    const all = [log, ...["db", "db/pool", "dbx", "cache"].map((name) => log.named(name).with({}))];
    const levels = () => all.map((logger) => logger.level).join();
    log.setLevels(" WARN , app/db = debug,app/cache=silent,");
    assertEquals(levels(), "warn,debug,debug,warn,silent");
    log.setLevel("error");
    assertEquals(levels(), "error,debug,debug,error,silent");
    all[3].setLevel("trace");
    all[1].setLevels("app/db/pool=info");
    assertEquals(levels(), "error,error,info,error,error");
  });

  it("change nothing for a bad spec", () => {
    const { log } = testLogger();
    assertMatch(
      assertThrows(() => log.setLevels("debug,a=loud,b"), TypeError).message,
      /of a .* "loud"; .* "b"/,
    );
    assertThrows(() => log.setLevel("wran"), TypeError, '"wran"');
    assertEquals(log.level, "info");
  });
});

describe("failures of logging", () => {
  it("go to onError, whether thrown or rejected", async () => {
    const handler = {
      handle: ({ message }) => {
        if (message === "sync") throw "sync";
        return Promise.reject("async");
      },
      flush: () => Promise.reject("flush"),
      close: () => {
        throw "close";
      },
    };
    const { log, failures } = testLogger({ handler });
    log.info("sync");
    log.info("async");
    await log.close();
    assertEquals(failures, ["sync", "async", "flush", "close"]);
  });

  it("reach the console when onError is missing, throws or logs", () => {
    const handler = {
      handle() {
        throw new Error("disk\nfull");
      },
    };
    const line = ["error", 'Logging failed: "disk\\nfull"'];
    assertEquals(consoleCalls(() => createLogger({ handler }).info("x")), [line]);
    const looping = createLogger({ handler, onError: (error) => looping.error(error) });
    assertEquals(consoleCalls(() => looping.info("x")), [line]);
    const throwing = createLogger({
      handler,
      onError() {
        throw "worse";
      },
    });
    assertEquals(consoleCalls(() => throwing.info("x")), [line, [
      "error",
      'Logging failed: "worse"',
    ]]);
  });
});

describe("the end of a logger", () => {
  function traced(options) {
    const steps = [];
    const step = (name) => () => nextTurn().then(() => steps.push(name));
    const handler = {
      handle: ({ level }) => steps.push(level),
      flush: step("flush"),
      close: step("close"),
    };
    return { steps, ...testLogger({ handler, ...options }) };
  }

  it("closes the handler once, and only from the root", async () => {
    const { log, steps, failures } = traced();
    await log.with({}).close();
    log.info("x");
    await Promise.all([
      // In WebKit, a package that another test loads adds the symbol after the kit has looked.
      (log[Symbol.asyncDispose] ?? log[Symbol.for("Symbol.asyncDispose")]).call(log),
      log.close(),
      log.flush(),
    ]);
    log.info("late");
    assertEquals(steps, ["flush", "info", "flush", "close"]);
    assertStringIncludes(failures[0].message, "closed");
  });

  for (const [level, want] of [["info", ["fatal", "flush"]], ["silent", ["flush"]]]) {
    it(`calls onFatal after the flush, at level ${level}`, async () => {
      const seen = await new Promise((resolve) => {
        const { log, steps } = traced({ level, onFatal: () => resolve([...steps]) });
        log.fatal("x");
      });
      assertEquals(seen, want);
    });
  }
});
