// A defined error's parameters, and finding its class again.
import { assert, assertEquals, assertInstanceOf, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import {
  defineError,
  deserialize,
  formatError,
  fromJsonRpcError,
  fromResponse,
  is,
  join,
  KitError,
  match,
  NotFoundError,
  serialize,
  statusOf,
  toJsonRpcError,
  toResponse,
  wrap,
} from "../../errors/mod.ts";
import { secret } from "../../log/mod.ts";
import { createCatalog } from "../../txt/mod.ts";
import { testLogger } from "../support.ts";

const R = "[REDACTED]";
const SoldOut = defineError("SoldOut", {
  message: "{sku} is sold out",
  code: "SOLD_OUT",
  status: 409,
});
const sent = async (error, options) => await toResponse(error, options).json();

describe("params", () => {
  it("has the placeholders alone, and is not stored", () => {
    const error = new SoldOut({ sku: 7n, host: "db1" }, { stack: false });
    assertEquals(error.params, { sku: 7n });
    assertEquals(Object.keys(serialize(error)).sort(), [
      "$types",
      "code",
      "context",
      "message",
      "name",
      "status",
    ]);
    assertEquals(deserialize(JSON.stringify(serialize(error)), [SoldOut]).params, { sku: 7n });
  });

  it("reaches the client when the message does, and the rest of the context never", async () => {
    const error = wrap(new SoldOut({ sku: "tea", host: "db1" }), "ordering", {
      context: { sku: "x" },
    });
    const backs = [
      await fromResponse(toResponse(error), [SoldOut]),
      fromJsonRpcError(toJsonRpcError(error), [SoldOut]),
    ];
    for (const back of backs) {
      assertEquals([back.params, back.context], [{ sku: "tea" }, { sku: "tea" }]);
    }
    for (const options of [{ status: 500 }, { expose: false }, { status: 400 }]) {
      const hidden = await fromResponse(toResponse(wrap(error, "no", options)), [SoldOut]);
      assertEquals([hidden.params, JSON.stringify(hidden.context).includes("tea")], [{}, false]);
    }
    assertEquals((await sent(new SoldOut({ sku: 1 }, { status: 500, expose: true }))).params, {
      sku: 1,
    });
  });

  it("stays what the message was made from when the context is changed", async () => {
    const context = { sku: "internal-7" };
    const errors = [
      new SoldOut({ sku: "tea" }, { context }),
      new SoldOut({ sku: "tea" }).with({ context }),
    ];
    const catalog = createCatalog({
      defaultLanguage: "es",
      languages: { es: { errors: { SOLD_OUT: "no hay :sku" } } },
    });
    for (const error of errors) {
      const { detail, params } = await sent(error, { catalog });
      assertEquals([error.params, params, detail], [{ sku: "tea" }, { sku: "tea" }, "no hay tea"]);
      assertEquals((await sent(deserialize(serialize(error), [SoldOut]))).params, { sku: R });
    }
  });

  it("has no secret, by its name, its text or the words around it", async () => {
    const Refused = defineError("Refused", {
      message: "{password} at {url}, token={value} {key} {user}",
      status: 400,
    });
    const { detail, params } = await sent(
      new Refused({
        password: "hunter-2000",
        url: "redis://app:swordfish@cache",
        value: "a1b2c3d4",
        key: secret("k"),
        user: { name: "ada", apiKey: "z9y8x7" },
      }),
    );
    assertEquals(params, {
      password: R,
      url: `redis://app:${R}@cache`,
      value: R,
      key: R,
      user: { name: "ada", apiKey: R },
    });
    assertEquals(detail.match(/hunter|sword|a1b2|z9y8/), null);
  });

  it("is hidden in a log's messages and stacks too, if its name is a secret's", async () => {
    const Refused = defineError("Refused", { message: "bad {password} for {user}" });
    const error = new Refused({ password: "hunter-2000", user: "ada-lovelace" });
    const { log, records } = testLogger();
    log.error(error);
    assertEquals(records[0].message, `bad ${R} for ada-lovelace`);
    assertEquals(
      [JSON.stringify(records), formatError(error), await toResponse(error, { debug: true }).text()]
        .join().match("hunter"),
      null,
    );
  });

  it("takes from a response only what the class has a placeholder for", async () => {
    const params = { sku: "tea", admin: true };
    const error = await fromResponse(Response.json({ code: "SOLD_OUT", params }, { status: 409 }), [
      SoldOut,
    ]);
    assertEquals([error.params, error.context], [{ sku: "tea" }, { sku: "tea", body: { params } }]);
  });

  it("leaves a subclass its own field of that name, which is never sent", async () => {
    class Mine extends SoldOut {
      constructor() {
        super({ sku: "tea" });
        this.params = ["bound"];
      }
    }
    assertEquals([new Mine().params, (await sent(new Mine())).params], [["bound"], { sku: "tea" }]);
  });
});

describe("match()", () => {
  const cases = { SoldOut: (error) => error.params.sku, NotFoundError: () => "home" };
  const classes = [SoldOut, NotFoundError];

  it("calls the case of the outermost error that has one, through causes and members", () => {
    const soldOut = new SoldOut({ sku: "tea" });
    assertEquals(match(wrap(join(new Error("x"), soldOut), "ordering"), classes, cases), "tea");
    assertEquals(match(new NotFoundError("no", { cause: soldOut }), classes, cases), "home");
  });

  it("calls otherwise, or throws the same value on", () => {
    for (const thrown of [new TypeError("bug"), "text", undefined]) {
      assertEquals(match(thrown, classes, cases, (error) => [error]), [thrown]);
      try {
        match(thrown, classes, cases);
      } catch (error) {
        assert(error === thrown);
        continue;
      }
      assert(false, "it did not throw");
    }
  });

  it("knows a class that is written by hand, built in, or extends a defined one", () => {
    class t extends KitError {
      name = "Custom";
    }
    class Seasonal extends SoldOut {}
    const all = { ...cases, Custom: () => "custom", RangeError: () => "range" };
    const errors = [new t("x"), new RangeError("x"), new Seasonal({ sku: "plum" })];
    assertEquals(errors.map((error) => match(error, [t, RangeError, Seasonal], all)), [
      "custom",
      "range",
      "plum",
    ]);
  });

  it("refuses a class with no case, and keeps the error", () => {
    const error = new NotFoundError();
    const refusal = assertThrows(
      () => match(error, classes, { NotFoundError() {} }),
      TypeError,
      "SoldOut has no case",
    );
    assert(refusal.cause === error);
  });
});

describe("a class whose own name a minifier has changed", () => {
  const NAME = "Gone";
  const field = (target, key, value) => target[key] = value;
  const classes = [
    class a extends KitError {
      static name = "Late";
      name = "Late";
    },
    class b extends KitError {
      static name = "Lost";
      constructor(order, options) {
        super(order.toUpperCase(), options);
        this.name = "Lost";
      }
    },
    class c extends KitError {
      static name = "Torn";
      constructor(...args) {
        super(...args);
        field(this, "name", "Torn");
      }
    },
    class d extends KitError {
      static name = "Gone";
      name = NAME;
    },
  ];

  it("is found by its static name", async () => {
    for (const type of classes) {
      const error = new type("x", { status: 409 });
      for (
        const back of [
          deserialize(JSON.stringify(serialize(error)), classes),
          await fromResponse(toResponse(error), classes),
        ]
      ) {
        assertInstanceOf(back, type);
        assertEquals(back.name, error.name);
      }
    }
  });
});

it("a 5xx class that is written by hand is known by its static code", async () => {
  class Down extends KitError {
    static code = "DOWN";
  }
  assertInstanceOf(
    await fromResponse(toResponse(new Down("x", { status: 503, code: Down.code })), [Down]),
    Down,
  );
});

it("JSON that is copied onto an error cannot make it pass for one of the kit's", () => {
  const forged = {
    name: "SoldOut",
    status: 401,
    remote: true,
    $kit: { classes: [["SoldOut", "SOLD_OUT"]] },
  };
  const error = Object.assign(new Error("no"), forged);
  assertEquals([is(error, SoldOut), statusOf(error)], [false, 500]);
});
