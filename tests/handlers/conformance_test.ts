// What every handler must do. A new one is one more row in HANDLERS. The formats that take the
// format options have more to do, in conformance_formats_test.ts.
import { assert, assertEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Writable } from "node:stream";
import pino from "pino";
import winston from "winston";
import { wrap } from "../../errors/mod.ts";
import * as handlers from "../../handlers/mod.ts";
import { secret } from "../../log/mod.ts";
import { withCollector } from "../collector.ts";
import { HIDDEN_KEYS, MARK, PLAIN_TEXTS, SECRET_TEXTS, SHOWN_KEYS } from "../secret_samples.ts";
import { consoleCalls, nextTurn, streamSink, testLogger, watchingTimers } from "../support.ts";

const format = (make) => () => {
  const { sink, text } = streamSink();
  return { handler: make(sink), text };
};
const shipper = (make) => ({ url, text }) => ({ handler: make(url), text });
const keeper = (make) => () => {
  const handler = make();
  return { handler, text: () => JSON.stringify(handler.records) };
};
const bridge = (make) => () => {
  let text = "";
  const stream = new Writable({ write: (chunk, _, done) => (text += chunk, done()) });
  return { handler: make(stream), text: () => text };
};

const WRAPPERS = {
  fanout: (inner) => handlers.fanout([handlers.discard(), inner]),
  failover: (inner) => handlers.failover([inner, handlers.discard()]),
  sample: (inner) => handlers.sample(inner, { rates: { error: 1 } }),
  rateLimit: (inner) => handlers.rateLimit(inner, { limits: { error: 1000 } }),
  dedupe: (inner) => handlers.dedupe(inner),
  buffered: (inner) => handlers.buffered(inner, { size: 7 }),
};

/** Each gives a handler, and a function for all that has come out of it. */
const HANDLERS = {
  ...Object.fromEntries(
    ["json", "logfmt", "text", "pretty", "googleCloud", "ecs", "syslog"].map((
      name,
    ) => [name + "Handler", format(handlers[name + "Handler"])]),
  ),
  ...Object.fromEntries(
    Object.entries(WRAPPERS).map((
      [name, wrap],
    ) => [name, format((sink) => wrap(handlers.jsonHandler(sink)))]),
  ),
  memoryHandler: keeper(handlers.memoryHandler),
  testHandler: keeper(handlers.testHandler),
  victoriaLogsHandler: shipper((url) => handlers.victoriaLogsHandler({ url })),
  otlpHandler: shipper((url) => handlers.otlpHandler({ url })),
  lokiHandler: shipper((url) => handlers.lokiHandler({ url })),
  sentryHandler: shipper((url) =>
    handlers.sentryHandler({ dsn: url.replace("//", "//key@") + "/1" })
  ),
  httpHandler: shipper((url) => handlers.httpHandler({ url, encode: JSON.stringify })),
  pinoHandler: bridge((stream) => handlers.pinoHandler(pino(stream))),
  winstonHandler: bridge((stream) =>
    handlers.winstonHandler(
      winston.createLogger({ transports: [new winston.transports.Stream({ stream })] }),
    )
  ),
  consoleHandler() {
    const calls = [];
    const { handle } = handlers.consoleHandler();
    const handler = { handle: (record) => void calls.push(...consoleCalls(() => handle(record))) };
    return { handler, text: () => JSON.stringify(calls) };
  },
};

it("every handler is in the conformance suite", () => {
  const named = Object.keys(handlers).filter((name) => name.endsWith("Handler"));
  assertEquals(named.filter((name) => !(name in HANDLERS)), []);
});

for (const [name, make] of Object.entries(HANDLERS)) {
  describe(name, () => {
    // Only a shipper takes a collector, so the others run where there are no sockets.
    const withServer = (use) => make.length > 0 ? withCollector([], use) : use();
    /** All that has come out when `end` resolves. Nothing may fail, and no timer may be left. */
    const output = (work, options, end = "close") =>
      withServer(async (server) => {
        const { handler, text } = make(server);
        const { log, failures } = testLogger({ handler, ...options });
        work(log);
        await log[end]();
        if (name === "winstonHandler") await nextTurn(); // it has no flush
        const written = text();
        await handler.close?.();
        assertEquals([failures, handler.dropped ?? 0], [[], 0]);
        return written;
      });

    for (const end of ["flush", "close"]) {
      it(`has given out each record once, in order, by the end of ${end}()`, async () => {
        const sent = Array.from({ length: 30 }, (_, i) => `né😀${i}!`);
        const text = await output((log) => sent.forEach((message) => log.error(message)), {}, end);
        // Sentry is sent several events at once, and orders them by their times.
        const order = name === "sentryHandler" ? (all) => all.sort() : (all) => all;
        assertEquals(order(text.match(/né😀\d+!/g)), order(sent));
      });
    }

    it("keeps the name, a whole error, and fields that have a format's own names", async () => {
      const keys =
        "level msg message time severity logger name _msg _time @timestamp log.level __proto__ 7"
          .split(" ");
      const fields = Object.fromEntries(keys.map((key, i) => [key, `value${i}_`]));
      const error = wrap(new RangeError("inner cause"), "outer layer", {
        context: { id: 10n ** 20n },
      });
      const text = await output((log) =>
        log.named("shop").error("the message", { ...fields, error })
      );
      // winston's own JSON format leaves `__proto__` out.
      const values = keys.filter((key) => key !== "__proto__" || name !== "winstonHandler").map((
        key,
      ) => fields[key]);
      for (
        const part of [
          "shop",
          "the message",
          "inner cause",
          "outer layer",
          "RangeError",
          "conformance_test",
          `${10n ** 20n}`,
          ...values,
        ]
      ) {
        assertStringIncludes(text, part);
      }
    });

    it("leaks no secret", async () => {
      const text = await output((log) =>
        log.with({ token: "hunter2" }).error("sk_hunter2", {
          url: new URL("https://u:hunter2@a.example"),
          headers: new Headers({ cookie: "hunter2" }),
          list: [secret("hunter2")],
          error: wrap(new Error("sk_hunter2"), "x", { context: { password: "hunter2" } }),
        }), { redact: { patterns: [/sk_\w+/] } });
      assert(!text.includes("hunter2") && text.includes("[REDACTED"), text);
    });

    it("leaks none of the sample secrets, with no options", async () => {
      const text = await output((log) => {
        for (const key of HIDDEN_KEYS) log.error("sample", { [key]: MARK });
        SECRET_TEXTS.forEach(({ text }, i) => log.error(text, { i, text, error: new Error(text) }));
      });
      assertEquals(text.match(new RegExp(`.{0,80}${MARK}`)), null);
      assert(text.split("[REDACTED").length > HIDDEN_KEYS.length + 3 * SECRET_TEXTS.length);
    });

    it("hides none of the samples that only look like secrets", async () => {
      const texts = PLAIN_TEXTS.filter((text) => !text.includes("[REDACTED]"));
      const text = await output((log) => {
        for (const key of SHOWN_KEYS) log.error("sample", { [key]: MARK });
        for (const text of texts) log.error(text, { text, error: new Error(text) });
      });
      assertEquals(text.match(/.{0,80}REDACTED/), null);
      assert(text.split(MARK).length > SHOWN_KEYS.length);
    });

    it("lets no text start a line or a terminal escape", async () => {
      const forged = "a\nFORGED\r\x1b[2J";
      const text = await output((log) =>
        log.named(forged).error(forged, { [forged]: forged, error: new Error(forged) })
      );
      assert(text.includes("FORGED") && !/^FORGED|\r/m.test(text) && !text.includes("\x1b"), text);
    });

    it("cuts and marks a huge record", async () => {
      const text = await output((log) =>
        log.error("x", { text: '"'.repeat(3e6), last: "still here" })
      );
      assert(text.length < 600_000, `${text.length} characters`);
      for (const part of ["[Truncated", "still here"]) assertStringIncludes(text, part);
    });
  });
}

for (const [name, wrap] of Object.entries(WRAPPERS)) {
  it(`${name} forwards flush() and close() after its records, and leaves no timer`, async () => {
    const calls = [];
    const note = (call) => () => void calls.push(call);
    const { log } = testLogger({
      handler: wrap({ handle: note("handle"), flush: note("flush"), close: note("close") }),
    });
    const { pending } = await watchingTimers(() => (log.info("x"), log.info("x"), log.close()));
    assertEquals([calls, pending], [["handle", "handle", "flush", "close"], 0]);
  });

  it(`${name} takes every failure of its handler to onError`, async () => {
    const fail = (what) => () => Promise.reject(what);
    const { log, failures } = testLogger({
      handler: wrap({ handle: fail("handle"), flush: fail("flush"), close: fail("close") }),
    });
    log.info("x");
    await log.close();
    assertEquals(failures, ["handle", "flush", "close"]);
  });
}
