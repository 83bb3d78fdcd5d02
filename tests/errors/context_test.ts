import { assert, assertEquals, assertInstanceOf, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import * as errors from "../../errors/mod.ts";

const { contextKey, deserialize, errorFactory, hasTag, isTimeout, join, KitError, wrap } = errors;

describe("contextKey()", () => {
  const UserId = contextKey("userId");

  it("reads the outermost value, through foreign layers and JSON", () => {
    const inner = new KitError("a", { context: UserId.of("inner") });
    const foreign = Object.assign(new Error("b", { cause: inner }), {
      context: { userId: "theirs" },
    });
    assertEquals(UserId.get(wrap(foreign, "c")), "inner");
    assertEquals(
      UserId.get(deserialize(JSON.stringify(errors.serialize(wrap(foreign, "c"))))),
      "inner",
    );
    assertEquals(UserId.get(wrap(inner, "c", { context: UserId.of(0) })), 0);
  });

  it("finds nothing that is inherited", () => {
    assertEquals([contextKey("toString").get(new KitError("a")), UserId.get(null)], [
      undefined,
      undefined,
    ]);
    const Proto = contextKey("__proto__");
    assertEquals(Proto.get(new KitError("a", { context: Proto.of(1) })), 1);
    assertThrows(() => contextKey(""), TypeError, "not empty");
  });
});

it("hasTag() sees causes and members, but not another library's tags", () => {
  const foreign = Object.assign(new Error("f"), { tags: ["theirs"] });
  const error = wrap(join(foreign, new KitError("a", { tags: ["db"] })), "outer", {
    tags: ["api"],
  });
  assertEquals(["api", "db", "theirs", "d"].map((tag) => hasTag(error, tag)), [
    true,
    true,
    false,
    false,
  ]);
});

describe("errorFactory()", () => {
  it("merges its defaults into each error, and shares nothing", () => {
    const defaults = { code: "A", tags: ["a"], context: { a: 1, b: 1 }, stack: false };
    const base = errorFactory(defaults);
    const { create } = base.with({ tags: ["b"], context: { b: 2 } });
    defaults.context.a = 9;
    const error = create("x", { code: "B", context: { c: 3 }, cause: "why" });
    assertEquals(
      [error.code, error.tags, error.context, error.cause, error.stack || undefined],
      ["B", ["a", "b"], { a: 1, b: 2, c: 3 }, "why", undefined],
    );
    const wrapped = base.wrap(error, "y", { stack: true });
    assertEquals([wrapped.code, wrapped.tags, wrapped.context], ["A", ["a"], { a: 1, b: 1 }]);
    assert(wrapped.cause === error && wrapped.stack.includes("context_test"));
  });

  it("refuses bad defaults at once", () => {
    assertThrows(() => errorFactory({ status: 600 }), TypeError, "error factory: status");
  });
});

it("isTimeout() knows AbortSignal.timeout from a plain abort", async () => {
  const signal = AbortSignal.timeout(1);
  while (!signal.aborted) await new Promise((resolve) => setTimeout(resolve, 2));
  const fromNode = Object.assign(new Error("aborted", { cause: signal.reason }), {
    name: "AbortError",
  });
  const yes = [
    wrap(signal.reason, "x"),
    fromNode,
    deserialize(errors.serialize(signal.reason)),
    new KitError("x", { category: "timeout" }),
    new KitError("x", { status: 408 }),
    new TypeError("fetch failed", { cause: { code: "UND_ERR_CONNECT_TIMEOUT" } }),
  ];
  const no = [AbortSignal.abort().reason, new Error("timeout"), { status: 504 }, null];
  assertEquals([yes.every(isTimeout), no.some(isTimeout), errors.isRetryable(fromNode)], [
    true,
    false,
    true,
  ]);
});

describe("the ready-made classes", () => {
  const statuses = {
    InvalidInputError: 400,
    UnauthenticatedError: 401,
    ForbiddenError: 403,
    NotFoundError: 404,
    ConflictError: 409,
    RateLimitedError: 429,
    TimeoutError: 504,
    UnavailableError: 503,
    NotImplementedError: 501,
    DatabaseError: 500,
    IoError: 500,
    ConfigurationError: 500,
  };
  const classes = Object.keys(statuses).map((name) => errors[name]);
  for (const [name, status] of Object.entries(statuses)) {
    it(`${name} is a ${status} that reaches the client as its class`, async () => {
      const error = new errors[name]("mine", { context: { a: 1 } });
      assertInstanceOf(error, KitError);
      assertEquals([error.name, error.message, errors.isRetryable(error)], [
        name,
        "mine",
        [429, 503, 504].includes(status),
      ]);
      const back = await errors.fromResponse(errors.toResponse(error), classes);
      assertEquals([back.constructor, back.status, back.message === "mine"], [
        errors[name],
        status,
        status < 500,
      ]);
    });
  }

  it("have a default message, can be extended, and refuse parameters", () => {
    class NoUser extends errors.NotFoundError {}
    assertEquals([String(new NoUser()), errors.statusOf(new NoUser())], ["NoUser: not found", 404]);
    assertThrows(() => new NoUser({ id: 1 }), TypeError, "message must be a string");
  });
});
