import { assert, assertEquals, assertMatch, assertStrictEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { Hono } from "hono";
import { cors } from "hono/cors";
import { AsyncLocalStorage } from "node:async_hooks";
import { createMonitor, KitError, toResponse, wrap } from "../../errors/mod.ts";
import * as handlers from "../../handlers/mod.ts";
import {
  annotate,
  fanout,
  jsonHandler,
  memoryHandler,
  requestLogger,
  wrapFetch,
} from "../../handlers/mod.ts";
import { log as defaultLog, logValue } from "../../log/mod.ts";
import { jsonLines, nextTurn, streamSink, testLogger } from "../support.ts";

const UUID = /^[\da-f-]{36}$/;
const get = (headers, path = "/") => new Request(`http://localhost${path}`, { headers });

function served(handler, options) {
  const { log, records } = testLogger(options);
  return { fetch: wrapFetch(handler, { logger: log }), log, records };
}

describe("wrapFetch()", () => {
  it("writes one closing record, which annotations join but cannot falsify", async () => {
    const { fetch, records } = served((request) => {
      requestLogger(request).info("loading");
      annotate(request, { plan: "pro", status: 1 });
      annotate(request, { requestId: "other", token: "t" });
      return new Response("ok", { status: 201 });
    });
    const response = await fetch(get({}, "/a%20b?token=t"));
    const requestId = response.headers.get("x-request-id");
    assertMatch(requestId, UUID);
    const { durationMs } = records[1].fields;
    assert(durationMs >= 0);
    assertEquals(records.map(({ level, message, fields }) => [level, message, fields]), [
      ["info", "loading", { requestId }],
      ["info", "request", {
        requestId,
        method: "GET",
        path: "/a%20b",
        status: 201,
        durationMs,
        plan: "pro",
        token: "[REDACTED]",
      }],
    ]);
  });

  it("takes an annotation as it was, under the value rules, after the record's own fields", async () => {
    const { fetch, records } = served((request) => {
      const cart = { items: 1 };
      annotate(request, { cart });
      annotate(request, { email: "private", [logValue]: () => ({ user: 7 }) });
      cart.items++;
      return new Response();
    });
    await fetch(get());
    assertMatch(
      JSON.stringify(records[0].fields),
      /"status":200,"durationMs":[\d.]+,"cart":\{"items":1\},"user":7\}$/,
    );
  });

  const thrown = [
    ["a 4xx", new KitError("no", { status: 404, requestId: "stale" }), 404, "warn"],
    ["an Error", new Error("secret"), 500, "error"],
    ["a string", "text", 500, "error"],
    ["null", null, 500, "error"],
    ["undefined", undefined, 500, "error"],
    ["an object with a status", { status: 403 }, 500, "error"],
  ];
  for (const [name, value, status, level] of thrown) {
    it(`logs ${name} once and answers with a problem`, async () => {
      const { fetch, records } = served(() => {
        throw value;
      });
      const response = await fetch(get({ "x-request-id": "r1" }));
      const rest = status === 404
        ? { title: "Not Found", detail: "no" }
        : { title: "Internal Server Error" };
      assertEquals(await response.json(), {
        type: "about:blank",
        status,
        requestId: "r1",
        ...rest,
      });
      assertEquals(
        records.map((
          record,
        ) => [record.level, record.fields.status, typeof record.fields.error.stack]),
        [[level, status, "string"]],
      );
    });
  }

  it("answers 500 if the handler returns no response", async () => {
    for (const result of [undefined, null, "ok", { status: 200 }]) {
      const { fetch, records } = served(() => result);
      assertEquals((await fetch(get())).status, 500);
      assertMatch(records[0].fields.error.message, /must be a Response/);
    }
  });

  it("sends the error to the client only with debug", async () => {
    const fetch = wrapFetch(() => Promise.reject(new Error("inner")), {
      logger: testLogger().log,
      debug: true,
    });
    assertEquals((await (await fetch(get())).json()).debug.message, "inner");
    assertThrows(() => wrapFetch(null, { debug: "no" }), TypeError, "not null; debug must be");
  });

  it("keeps only a well-formed request id, and echoes it through immutable headers", async () => {
    const { fetch } = served(() => Response.redirect("http://localhost/next", 302));
    const response = await fetch(get({ "x-request-id": "Root=1-a_b.c" }));
    assertEquals([
      response.status,
      ...["location", "x-request-id"].map((name) => response.headers.get(name)),
    ], [302, "http://localhost/next", "Root=1-a_b.c"]);
    for (const id of ["", "a b", '"<x>', "a".repeat(129)]) {
      assertMatch((await fetch(get({ "x-request-id": id }))).headers.get("x-request-id"), UUID);
    }
  });

  it("takes the trace id from a valid traceparent", async () => {
    const [trace, span] = ["ab".repeat(16), "cd".repeat(8)];
    const cases = [
      [`00-${trace}-${span}-01`, trace],
      [`01-${trace}-${span}-00-more`, trace],
      [`00-${trace}-${span}-01-more`],
      [`ff-${trace}-${span}-01`],
      [`00-${trace.toUpperCase()}-${span}-01`],
      [`00-${"0".repeat(32)}-${span}-01`],
      [`00-${trace}-${"0".repeat(16)}-01`],
    ];
    for (const [traceparent, want] of cases) {
      const { fetch, records } = served(() => new Response());
      await fetch(get({ traceparent }));
      assertEquals(records[0].fields.traceId, want, traceparent);
    }
  });

  it("puts each concurrent request's id on the plain logger, given a context", async () => {
    const { fetch, log, records } = served(async (request) => {
      await nextTurn();
      log.info(request.headers.get("x-request-id"));
      return new Response();
    }, { context: new AsyncLocalStorage() });
    await Promise.all(["a", "b"].map((id) => fetch(get({ "x-request-id": id }))));
    const inner = records.filter((record) => record.message !== "request");
    assertEquals(inner.map(({ message, fields }) => message + fields.requestId), ["aa", "bb"]);
  });

  it("gives a request one id when it is wrapped twice", async () => {
    const inner = served(() => new Response());
    const outer = served(inner.fetch);
    await outer.fetch(get());
    assertEquals(inner.records[0].fields.requestId, outer.records[0].fields.requestId);
  });

  it("passes on its arguments, and hands the flush to waitUntil", async () => {
    const { sink, text } = streamSink();
    const ctx = {
      pending: [],
      waitUntil(promise) {
        this.pending.push(promise);
      },
    };
    const { fetch } = served(function (_, env) {
      return new Response(this.name + env.NAME);
    }, { handler: jsonHandler(sink) });
    assertEquals(
      await (await ({ name: "a", fetch }).fetch(get(), { NAME: "b" }, ctx)).text(),
      "ab",
    );
    await ctx.pending[0];
    assertEquals([ctx.pending.length, jsonLines(text()).length], [1, 1]);
  });

  it("leaves an upgrade untouched", async () => {
    const upgrade = { status: 101, headers: new Headers() };
    for (const result of [upgrade, undefined]) {
      const { fetch, records } = served(() => result);
      assertStrictEquals(await fetch(get(), { upgrade() {} }), result);
      assertEquals([records[0].fields.status, [...upgrade.headers]], [101, []]);
    }
  });

  const hooks = {
    "toResponse": (error) => toResponse(error),
    "annotate": (error, c) => (annotate(c.req.raw, { error }), c.text("custom", 409)),
  };
  for (const [name, onError] of Object.entries(hooks)) {
    it(`logs the error that Hono's onError answered, through ${name}`, async () => {
      // Middleware such as CORS makes a new response, which only `annotate` survives.
      const app = new Hono().use(name === "annotate" ? cors() : (_, next) => next()).get(
        "/",
        () => {
          throw new KitError("taken", { status: 409 });
        },
      ).onError(onError);
      const { fetch, records } = served(app.fetch);
      assertEquals((await fetch(get())).status, 409);
      assertEquals(records.map(({ fields }) => [fields.status, fields.error.message]), [[
        409,
        "taken",
      ]]);
    });
  }

  it("loses no annotation that comes late, and serves a request that it never saw", async () => {
    const { fetch, records } = served(() => new Response());
    const request = get({ "x-request-id": "r1" });
    await fetch(request);
    annotate(request, { late: true });
    assertEquals(records[1].fields, { requestId: "r1", late: true });
    assertStrictEquals(requestLogger(get()), defaultLog);
  });
});

describe("wrapFetch() on an event stream", () => {
  const endings = {
    "ends": [(source) => source.close(), "info", {}],
    "breaks": [(source) => source.error(new Error("lost")), "error", { error: "lost" }],
    "is left by the client": [(_, reader) => reader.cancel(), "info", { aborted: true }],
  };
  for (const [name, [end, level, extra]] of Object.entries(endings)) {
    it(`passes each event at once, and logs once when it ${name}`, async () => {
      let source;
      let cancelled = false;
      const body = new ReadableStream({
        start: (controller) => void (source = controller),
        cancel: () => void (cancelled = true),
      });
      const { fetch, records } = served(() =>
        new Response(body, { headers: { "content-type": "text/event-stream" } })
      );
      const reader = (await fetch(get())).body.getReader();
      source.enqueue(Uint8Array.of(1));
      assertEquals([(await reader.read()).value, records], [Uint8Array.of(1), []]);
      const last = reader.read().catch(() => {});
      await end(source, reader);
      await last;
      assertEquals(
        records.map(({ level, fields }) => ({
          level,
          status: fields.status,
          error: fields.error?.message,
          aborted: fields.aborted,
        })),
        [{ level, status: 200, error: undefined, aborted: undefined, ...extra }],
      );
      assertEquals(cancelled, extra.aborted === true);
    });
  }
});

describe("an error that was logged already", () => {
  it("is only named in the closing record, below any new layer, and is counted once", async () => {
    const [memory, monitor] = [memoryHandler(), createMonitor()];
    const { fetch } = served((request) => {
      const error = requestLogger(request).fail("no stock", {
        code: "STOCK",
        status: 409,
        cause: "why",
      });
      throw request.url.endsWith("wrapped")
        ? wrap(error, "ordering", { context: { id: 7 }, stack: false })
        : error;
    }, { handler: fanout([memory, monitor]) });
    assertEquals((await (await fetch(get())).json()).detail, "no stock");
    await fetch(get({}, "/wrapped"));
    const [full, plain, , wrapped] = memory.records.map(({ fields }) => fields.error);
    const named = { name: "KitError", message: "no stock: why", code: "STOCK", logged: true };
    assertMatch(full.stack, /wrap_fetch_test/);
    assertEquals([plain, wrapped], [named, {
      name: "KitError",
      message: "ordering",
      context: { id: 7 },
      cause: named,
    }]);
    assertEquals(monitor.metrics().total, 2);
  });

  it("is given in full if that record was never written, or was another request's", async () => {
    const shared = new KitError("shared");
    const { fetch, log, records } = served((request) => {
      requestLogger(request).error("dropped", shared);
      throw shared;
    });
    log.use(({ message }) => message !== "dropped" && undefined);
    await fetch(get());
    await fetch(get());
    assertEquals(records.map(({ fields }) => fields.error.stack), [shared.stack, shared.stack]);
  });
});

describe("wrapFetch() with hold", () => {
  function holding(options, settings) {
    let time = 0;
    const { log, records } = testLogger({ name: "app", now: () => ++time, ...settings });
    const fetch = wrapFetch(async (request) => {
      const logger = requestLogger(request);
      const status = Number(request.headers.get("status"));
      for (const step of "abc") {
        logger.debug(step + status, { token: "t" });
        await nextTurn();
      }
      logger.trace("too fine");
      logger.named("db").debug("query");
      logger.info("always");
      return new Response(null, { status });
    }, { logger: log, hold: "debug", ...options });
    return {
      log,
      records,
      serve: (status) => fetch(get({ status })),
      shown: () => records.map(({ message }) => message).join(" "),
    };
  }

  it("writes the debug records of a failed request alone, as they were, before its closing one", async () => {
    const { log, records, serve, shown } = holding();
    let seen = 0;
    log.use(() => void seen++);
    await Promise.all([serve(200), serve(404), serve(500)]);
    assertEquals(shown(), "always request always request always a500 b500 c500 query request");
    assertEquals([records[5].time, records[5].fields, records[8].name], [3, {
      requestId: records[9].fields.requestId,
      token: "[REDACTED]",
    }, "app/db"]);
    assertEquals([seen, log.written, log.enabled("debug")], [10, 10, false]);
  });

  it("keeps the newest within maxHeld, and counts the others", async () => {
    const { records, serve, shown } = holding({ maxHeld: 2 });
    await serve(500);
    assertEquals([shown(), records.at(-1).fields.heldDropped], ["always c500 query request", 2]);
  });

  it("does not hold what a level rule asks for, nor wake a silent logger", async () => {
    const [ruled, silent] = [
      holding({}, { levels: "app/db=debug" }),
      holding({}, { level: "silent" }),
    ];
    await Promise.all([ruled.serve(200), silent.serve(500)]);
    assertEquals([ruled.shown(), silent.shown()], ["query always request", ""]);
  });
});

describe("an error that is logged and then thrown", () => {
  const request = () => new Request("http://shop/");
  const logThenThrow = (request) => {
    const error = new Error("no stock");
    requestLogger(request).critical("failed", error);
    throw error;
  };
  const notCritical = (inner) => ({
    ...inner,
    handle: (record) => record.level === "critical" ? undefined : inner.handle(record),
  });
  const sampled = (inner) => handlers.sample(inner, { rates: { critical: 0 } });
  const CASES = {
    "no filter": (memory, monitor) => handlers.fanout([memory, monitor]),
    "a sampler of other levels": (memory, monitor) =>
      handlers.sample(handlers.buffered(handlers.fanout([memory, monitor])), {
        rates: { debug: 0 },
      }),
    "a sampler": (memory, monitor) => sampled(handlers.fanout([memory, monitor])),
    "a filter of the user's": (memory, monitor) => notCritical(handlers.fanout([memory, monitor])),
    "a sampler before the log alone": (memory, monitor) =>
      handlers.fanout([sampled(memory), monitor]),
    "a sampler before the monitor alone": (memory, monitor) =>
      handlers.fanout([memory, sampled(monitor)]),
  };
  for (const [name, make] of Object.entries(CASES)) {
    it(`has one stack, and is counted once, with ${name}`, async () => {
      const [memory, monitor] = [handlers.memoryHandler(), createMonitor()];
      const { log } = testLogger({ handler: make(memory, monitor) });
      await wrapFetch(logThenThrow, { logger: log })(request());
      await log.close();
      const stacks = memory.records.filter(({ fields }) => fields.error.stack);
      assertEquals([stacks.length, monitor.metrics().total], [1, 1]);
    });
  }

  it("is written in full by a request that has not logged it itself", async () => {
    const { log, records } = testLogger();
    const error = new Error("no database");
    log.error("cannot connect", error);
    await wrapFetch((request) => (requestLogger(request).error(error), new Response()), {
      logger: log,
    })(request());
    await wrapFetch(() => Promise.reject(error), { logger: log })(request());
    assertEquals(records.at(-1).fields.error.stack, records[0].fields.error.stack);
  });
});
