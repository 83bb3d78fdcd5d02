import {
  assert,
  assertEquals,
  assertInstanceOf,
  assertStrictEquals,
  assertThrows,
} from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { context, trace } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import { BasicTracerProvider } from "@opentelemetry/sdk-trace-base";
import { AsyncLocalStorage } from "node:async_hooks";
import { callerOf, KitError } from "../../errors/mod.ts";
import { jsonHandler, memoryHandler, wrapFetch } from "../../handlers/mod.ts";
import { activeTrace, configure, log as defaultLog, logHelper } from "../../log/mod.ts";
import { consoleCalls, nextTurn, syncSink, testLogger } from "../support.ts";

const messages = (records) => records.map(({ message }) => message).join();

describe("conditions", () => {
  it("if() logs only for a truthy one, and otherwise runs nothing", async () => {
    let ended = false;
    const { log, records } = testLogger({ onFatal: () => ended = true });
    log.if(1).with({ a: 1 }).info("yes");
    log.if(0).with({ a: 1 }).fatal("no", () => assert(false));
    await nextTurn();
    assertEquals([messages(records), ended], ["yes", false]);
    assertStrictEquals(log.if(false), testLogger().log.ifError(null));
  });

  it("the error forms add the errors that there are", () => {
    const { log, records } = testLogger();
    const [a, b] = [new Error("a"), new Error("b")];
    log.ifError(undefined).error("none");
    log.ifError(a).error("one");
    log.ifAnyError(null, undefined).error("none");
    log.ifAnyError(a, null, b).error("any");
    log.ifAllErrors(a, null).error("none");
    log.ifAllErrors().error("none");
    log.ifAllErrors(a, b).error("all");
    assertEquals(records.map(({ message, fields }) => `${message} ${fields.error.message}`), [
      "one a",
      "any errors(2): a; b",
      "all errors(2): a; b",
    ]);
  });
});

describe("use()", () => {
  it("changes or drops the records of a logger and its descendants, until it is removed", () => {
    const { log, records } = testLogger();
    const child = log.named("db");
    const remove = log.use((record) =>
      record.message === "noise" ? null : { ...record, message: record.message + "R" }
    );
    child.use((record) => void (record.message += "C"));
    child.with({}).info("a");
    log.info("noise");
    log.info("b");
    remove();
    remove();
    child.info("c");
    assertEquals([messages(records), log.written, child.written], ["aCR,bR,cC", 3, 3]);
  });

  it("gets redacted data, and what it adds is redacted", () => {
    const { log, records } = testLogger();
    const fields = Object.freeze({ password: "p" });
    log.use(({ fields }) =>
      void Object.assign(fields, { copy: fields.password, token: "t", n: 1n })
    );
    log.info("x", fields);
    assertEquals(records[0].fields, {
      password: "[REDACTED]",
      copy: "[REDACTED]",
      token: "[REDACTED]",
      n: "1",
    });
  });

  it("is reported if it throws, is async, or breaks the record", async () => {
    const { log, records, failures } = testLogger();
    log.use(() => JSON.parse(""));
    log.use(() => Promise.reject("late"));
    log.use((record) => void (record.level = "loud"));
    log.info("kept");
    await nextTurn();
    assertEquals([records[0].level, failures.map((error) => error.name ?? error)], ["info", [
      "SyntaxError",
      "TypeError",
      "TypeError",
      "late",
    ]]);
  });

  it("costs a record its fields if it fails, since it may have been the one to remove some", async () => {
    const removers = [
      (record) => (record.fields.missing.member, delete record.fields.ssn, record),
      async (record) => (await 0, delete record.fields.ssn, record),
      ({ fields: { ssn: _, ...fields } }) => ({ fields }),
    ];
    for (const remove of removers) {
      const { log, records } = testLogger();
      log.use((record) => void (record.fields.build = 7));
      const child = log.with({ ssn: "078-05-1120" });
      child.use(remove);
      child.warn("signed up", { name: "Ada" });
      await nextTurn();
      assertEquals(records.map(({ level, message, fields }) => [level, message, fields]), [
        ["warn", "signed up", { "[REDACTED]": "a middleware failed", build: 7 }],
      ]);
    }
  });
});

it("suspend() silences a logger and its descendants, whatever their levels", () => {
  const { log, records } = testLogger();
  const child = log.named("db");
  const grandchild = child.with({});
  grandchild.setLevel("debug");
  child.suspend();
  for (const [i, logger] of [log, child, grandchild, child.with({})].entries()) logger.info(`${i}`);
  log.resume();
  assert(!child.enabled("fatal"));
  child.resume();
  grandchild.debug("back");
  assertEquals(messages(records), "0,back");
});

describe("fail(), panic() and fatal()", () => {
  it("log an error that starts at their caller, and return or throw it", () => {
    const { log, records } = testLogger({ source: true });
    function checkout() {
      return [
        log.fail("no stock", { code: "STOCK" }),
        assertThrows(() => void log.panic("broken"), KitError, "broken"),
      ];
    }
    const [error] = checkout();
    assertInstanceOf(error, KitError);
    assertEquals([callerOf(error).function, records[0].fields.source.function], [
      "checkout",
      "checkout",
    ]);
    assertEquals(records.map(({ level, fields }) => [level, fields.error.code]), [[
      "error",
      "STOCK",
    ], ["critical", undefined]]);
  });

  it("still give the error when the logger is silent", () => {
    const { log, records } = testLogger({ level: "silent" });
    assertThrows(() => log.panic(log.fail("x").message), KitError, "x");
    assertEquals(records, []);
  });

  it("fatal() flushes even without an onFatal", () => {
    let flushes = 0;
    testLogger({ handler: { handle() {}, flush: () => void flushes++ } }).log.fatal("x");
    assertEquals(flushes, 1);
  });
});

it("source skips marked helpers, however they nest", () => {
  const { log, records } = testLogger({ source: true });
  const inner = logHelper((message) => log.info(message));
  const outer = logHelper(function (message) {
    inner(message);
    return this;
  });
  function unmarked() {
    inner("b");
  }
  function caller() {
    assertEquals(outer.call("me", "a"), "me");
    unmarked();
  }
  caller();
  assertEquals(records.map(({ fields }) => fields.source.function), ["caller", "unmarked"]);
});

it("configure() reaches the children that were taken before it", () => {
  const library = defaultLog.named("mailer").with({ ssn: "1", region: "own" });
  // Twice, so that the child has kept its fields' bytes.
  assertEquals(consoleCalls(() => [library.info("a"), library.info("a")]).length, 2);
  const { sink, text } = syncSink();
  const handler = memoryHandler();
  try {
    configure({
      name: "app",
      handler: jsonHandler(sink, {}),
      fields: { region: "eu", v: 1 },
      redact: { keys: ["ssn"] },
      levels: "app/mailer=debug",
      now: () => 0,
    });
    library.debug("b");
    defaultLog.debug("unseen");
    assertEquals(
      text(),
      '{"time":"1970-01-01T00:00:00.000Z","level":"debug","logger":"app/mailer","msg":"b","region":"own","v":1,"ssn":"[REDACTED]"}\n',
    );
    assertThrows(() => configure({ name: "other", level: "loud" }), TypeError, "level must be");
    const later = library.with({});
    configure({ handler, fields: undefined });
    later.debug("c");
    assertEquals([later.name, handler.records[0].fields], ["app/mailer", {
      ssn: "[REDACTED]",
      region: "own",
    }]);
  } finally {
    configure({
      name: undefined,
      handler: undefined,
      redact: undefined,
      levels: undefined,
      now: undefined,
    });
  }
  assertEquals(consoleCalls(() => [library.debug("d"), library.info("e")]), [[
    "log",
    "[mailer] INFO: e [ssn=1 region=own]",
  ]]);
});

it("activeTrace() gives the ids of a real OpenTelemetry span, also inside wrapFetch", async () => {
  const { log, records } = testLogger({
    extract: [activeTrace(trace)],
    context: new AsyncLocalStorage(),
  });
  const serve = wrapFetch(async () => (await nextTurn(), log.info("inside"), new Response()), {
    logger: log,
  });
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  try {
    trace.getTracer("no SDK").startActiveSpan("noop", () => log.info("outside"));
    const span = await new BasicTracerProvider().getTracer("test").startActiveSpan(
      "work",
      async (span) => {
        await serve(new Request("http://localhost/"));
        return span.spanContext();
      },
    );
    const ids = ({ traceId, spanId, traceFlags }) => [traceId, spanId, traceFlags];
    assertEquals(records.map(({ fields }) => ids(fields)), [ids({}), ids(span), ids(span)]);
  } finally {
    context.disable();
  }
});
