import { assert, assertEquals, assertInstanceOf, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import {
  defineError,
  deserialize,
  is,
  KitError,
  serialize,
  statusOf,
  wrap,
} from "../../errors/mod.ts";
import { secret } from "../../log/mod.ts";
import { awkwardText, holds } from "../support.ts";

const Gone = defineError("Gone", { message: "{id} is gone", code: "GONE", category: "not_found" });
const travel = (error, classes) => deserialize(JSON.stringify(serialize(error)), classes);

/** Everything about an error, in a form that both `assertEquals` compare in full. */
function facts(value) {
  if (value instanceof Error) {
    const { name, message, stack, cause } = value;
    return {
      gone: value instanceof Gone,
      fields: facts({ ...value, name, message, stack, cause }),
    };
  }
  if (value instanceof Date) return { date: value.getTime() };
  if (value instanceof Map || value instanceof Set || value instanceof Uint8Array) {
    return { [value.constructor.name]: facts([...value]) };
  }
  if (Array.isArray(value)) return value.map(facts);
  if (typeof value !== "object" || value === null) {
    return Object.is(value, -0) ? { negativeZero: true } : value;
  }
  return { entries: Object.keys(value).sort().map((key) => [key, facts(value[key])]) };
}

describe("serialize() and deserialize()", () => {
  it("keep everything", () => {
    const key = fc.oneof(
      fc.string(),
      fc.constantFrom("name", "message", "cause", "errors", "$types", "__proto__", "0"),
    );
    const { data, error } = fc.letrec((tie) => ({
      data: fc.oneof(
        { maxDepth: 3 },
        fc.oneof(
          awkwardText,
          fc.double(),
          fc.bigInt(),
          fc.date(),
          fc.uint8Array(),
          fc.constantFrom(null, undefined, true),
        ),
        fc.array(tie("data"), { maxLength: 3 }),
        fc.dictionary(key, tie("data"), { maxKeys: 3 }),
        fc.array(fc.tuple(fc.oneof(key, fc.integer()), tie("data")), { maxLength: 2 }).map((
          pairs,
        ) => new Map(pairs)),
        fc.uniqueArray(fc.bigInt(), { maxLength: 2 }).map((items) => new Set(items)),
        fc.string().map((message) => new RangeError(message)),
      ),
      options: fc.record({
        code: fc.oneof(fc.string(), fc.integer()),
        status: fc.integer({ min: 100, max: 599 }),
        category: fc.string(),
        tags: fc.array(fc.string()),
        labels: fc.dictionary(key, fc.string()),
        retryable: fc.boolean(),
        retryAfter: fc.nat(),
        maxRetries: fc.nat(),
        help: awkwardText,
        suggestion: fc.string(),
        docs: fc.string(),
        expose: fc.boolean(),
        requestId: fc.string(),
        correlationId: fc.string(),
        userId: fc.nat(),
        sessionId: fc.string(),
        timestamp: fc.nat(),
        duration: fc.nat(),
        rpcCode: fc.integer(),
        stack: fc.boolean(),
        details: tie("data"),
        context: fc.dictionary(key, tie("data"), { maxKeys: 3 }),
        cause: fc.oneof({ maxDepth: 3 }, tie("data"), tie("error")),
      }, { requiredKeys: [] }),
      error: fc.tuple(fc.boolean(), awkwardText, tie("options"))
        .map(([defined, text, options]) =>
          defined ? new Gone({ id: text }, options) : new KitError(text, options)
        ),
    }));
    holds(fc.property(error, (original) => {
      assertEquals(facts(travel(original, [Gone])), facts(original));
    }));
    holds(fc.property(data, (details) => {
      assertEquals(
        facts(travel(new KitError("x", { details: [details] })).details),
        facts([details]),
      );
    }));
  });

  it("read the stored format", () => {
    const stored = '{"name":"Gone","message":"7 is gone","stack":"Gone: 7","code":"GONE",' +
      '"context":{"id":"7","at":"1970-01-01T00:00:00.000Z","re":"/a/g","url":"https://a.example/"},"$$types":1,' +
      '"cause":{"name":"Error","message":"io","status":401},' +
      '"$types":[[["context","id"],"bigint"],[["context","at"],"Date"],[["context","re"],"RegExp"],' +
      '[["context","url"],"URL"],[["cause"],"ForeignError"]]}';
    const error = deserialize(stored, [Gone]);
    assertInstanceOf(error, Gone);
    assertEquals(error.context, {
      id: 7n,
      at: new Date(0),
      re: /a/g,
      url: new URL("https://a.example/"),
    });
    assertEquals([error.$types, error.cause.status], [1, 401]);
    assertEquals(JSON.stringify(serialize(error)), stored);
  });

  it("revive only the classes that were passed, at any depth", () => {
    const error = wrap(
      new AggregateError([new Gone({ id: 1 }), new TypeError("t")], "many"),
      "outer",
    );
    const back = travel(error, [Gone, TypeError]);
    assert(is(back, Gone) && is(back, TypeError));
    const plain = travel(error);
    assert(!is(plain, Gone) && is(plain, "GONE"));
    assert(!(plain.cause.errors[1] instanceof TypeError));
    assertEquals(plain.cause.errors.map((member) => member.name), ["Gone", "TypeError"]);
  });

  it("keep a foreign error's status from becoming ours", () => {
    const back = travel(travel(Object.assign(new Error("x"), { status: 401, tags: 5 })));
    assertEquals([back.status, back.tags, statusOf(back)], [401, 5, 500]);
    assertEquals(statusOf(back.with({ category: "conflict", tags: ["a"] })), 409);
  });

  it("keep a cause that only looks like an error as data", () => {
    assertEquals(travel(wrap({ name: "Ada", message: "hi" }, "x")).cause, {
      name: "Ada",
      message: "hi",
    });
  });

  it("mark a cycle, write a repeat twice, and hide a secret", () => {
    const shared = { n: 1 };
    const error = new KitError("x", { context: { a: shared, b: shared, key: secret("k") } });
    error.cause = error;
    const { cause, context } = serialize(error);
    assertEquals([cause, context], ["[Circular]", { a: shared, b: shared, key: "[REDACTED]" }]);
  });

  it("cut and mark what is too deep or too large", () => {
    let deep = new KitError("root");
    for (let i = 0; i < 5000; i++) deep = wrap(deep, "layer", { stack: false });
    assertStringIncludes(JSON.stringify(serialize(deep)), '"cause":"[Truncated]"');
    let wide = [0];
    for (let i = 0; i < 40; i++) wide = [wide, wide];
    assertStringIncludes(
      JSON.stringify(serialize(new KitError("x", { details: wide }))),
      "[Truncated]",
    );
  });
});

describe("deserialize()", () => {
  it("gives an error for input that is not one", () => {
    for (const input of ["<html>", "", "[]", null, 5, {}, new Uint8Array([0xe9])]) {
      assertEquals(deserialize(input).code, "INVALID_SERIALIZED_ERROR");
    }
    assertStringIncludes(deserialize(Uint8Array.of(0xe9)).cause.message, "not valid utf-8");
  });

  it("sets aside fields that are of the wrong type or would replace a method", () => {
    const error = deserialize(
      '{"message":"m","status":"x","tags":5,"with":1,"constructor":2,"__proto__":{"status":403},"$types":[1,[[5]]]}',
    );
    assertEquals(error.ignored, { status: "x", tags: 5, with: 1, constructor: 2 });
    assertEquals([error.with({ tags: ["a"] }).tags, statusOf(error), ({}).status], [
      ["a"],
      500,
      undefined,
    ]);
  });

  it("reads a file with a byte-order mark or in UTF-16", () => {
    const json = '{"name":"Gone","message":"né"}\r\n';
    const utf16 = (text, little) => {
      const view = new DataView(new ArrayBuffer(text.length * 2));
      for (let i = 0; i < text.length; i++) view.setUint16(i * 2, text.charCodeAt(i), little);
      return view;
    };
    for (const text of [json, "\ufeff" + json]) {
      for (
        const input of [text, new TextEncoder().encode(text), utf16(text, true), utf16(text, false)]
      ) {
        assertEquals(deserialize(input).message, "né");
      }
    }
  });
});
