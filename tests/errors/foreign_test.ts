// Errors that are not the kit's own: without a message, and after a trip through JSON.
import { assert, assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  defineError,
  deserialize,
  find,
  fullMessage,
  is,
  KitError,
  serialize,
  summarize,
  TimeoutError,
  toError,
  wrap,
} from "../../errors/mod.ts";
import { revokedProxy, testLogger } from "../support.ts";

describe("an error with no message", () => {
  const coded = (code) => Object.assign(new Error(), { code });
  const loop = new AggregateError([]);
  loop.errors.push(loop.cause = loop);
  const many = Array.from({ length: 12 }, (_, i) => new Error(`${i}`));
  for (
    const [error, want] of [
      [new AggregateError([new Error("a"), new Error("a"), coded("B"), "c"]), "a; B; c"],
      [Object.assign(new AggregateError([]), { code: "ECONNREFUSED" }), "ECONNREFUSED"],
      [toError(new AggregateError([new Error("a")])), "a"],
      [wrap(new Error("why"), "", { code: "OUTER" }), "why"],
      [new AggregateError(many), "0; 1; 2; 3; 4; 5; 6; 7; 8; 9; and 2 more"],
      [new AggregateError([revokedProxy(), { password: "hunter2" }]), ""],
      [loop, ""],
    ]
  ) {
    it(`is told as "${want}"`, () => {
      const { log, records } = testLogger();
      log.error(error);
      assertEquals([fullMessage(error), records[0].message], [want, want]);
    });
  }
});

describe("is(), after deserialize()", () => {
  const trip = (error) => deserialize(JSON.stringify(serialize(wrap(error, "top"))));
  const samples = [
    ...[TypeError, RangeError, SyntaxError, ReferenceError, EvalError, URIError]
      .map((type) => [new type("t"), type]),
    [new AggregateError([], "t"), AggregateError],
    [new DOMException("t", "TimeoutError"), DOMException],
    [new DOMException("t", "DataCloneError"), DOMException],
  ];

  it("knows each built-in class, and no other, also after a second trip", () => {
    for (const [error, type] of samples) {
      for (const back of [trip(error), trip(trip(error).cause.with({}))]) {
        for (const [, other] of samples) assertEquals(is(back, other), other === type, error.name);
        assertEquals(find(back, type).message, "t");
        assertEquals([back.cause.constructor, back.cause.name], [KitError, error.name]);
      }
    }
  });

  it("knows a DOMException from a Worker, which has its code", () => {
    assert(is(deserialize({ name: "TimeoutError", message: "t", code: 23 }), DOMException));
    assert(!is(deserialize({ name: "AbortError", message: "t", code: "ABORT_ERR" }), DOMException));
  });

  it("does not take a class of the same name for one", () => {
    const Own = defineError("TypeError", { message: "t" });
    assert(!is(deserialize(serialize(new Own()), [Own]), TypeError));
    assert(!is(trip(new TypeError("t")), Own));
    assert(!is(trip(new TimeoutError()), DOMException));
  });
});

describe("summarize()", () => {
  const advice = {
    retryable: true,
    retryAfter: 2000,
    maxRetries: 2,
    help: "Wait.",
    suggestion: "Try later.",
    docs: "https://shop.test/limits",
    requestId: "r1",
    correlationId: "c1",
    userId: 7,
    sessionId: "s1",
  };
  const inner = new KitError("busy", advice);

  it("gives the hints, the help and the ids from any layer, the outermost first", () => {
    const summary = summarize(wrap(wrap(inner, "calling", { userId: 8 }), "loading"));
    assertEquals(summary, { ...summary, ...advice, userId: 8 });
  });

  it("agrees with isRetryable(), and takes nothing from another library's error", () => {
    assertEquals(summarize(wrap(inner, "refused", { category: "validation" })).retryable, false);
    const foreign = summarize(Object.assign(new Error("x"), advice));
    assertEquals(Object.keys(foreign).filter((key) => key in advice), []);
  });
});
