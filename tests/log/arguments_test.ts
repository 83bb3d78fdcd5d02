import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { KitError } from "../../errors/mod.ts";
import { memoryHandler } from "../../handlers/mod.ts";
import { createLogger as createMini } from "../../log/mini/mod.ts";
import { createLogger, logValue } from "../../log/mod.ts";
import { testLogger } from "../support.ts";

describe("a call with more than two arguments", () => {
  const [one, two] = ["one", "two"].map((message) => new KitError(message, { stack: false }));
  const [error, second] = ["one", "two"].map((message) => ({ name: "KitError", message }));
  const cases = [
    ["an error, then fields", ["m", one, { id: 7 }], { error, id: 7 }],
    ["fields, then an error", ["m", { id: 7 }, one], { id: 7, error }],
    ["several objects", ["m", { a: 1 }, () => ({ b: 2 }), { token: 3 }], {
      a: 1,
      b: 2,
      token: "[REDACTED]",
    }],
    ["a second error", ["m", one, two, { error: "three" }], { error, args: [second, "three"] }],
    ["values without names", ["m", { a: 1 }, 0, "b", [2]], { a: 1, args: [0, "b", [2]] }],
    ["a field called args", ["m", undefined, { args: 1 }, 2], { args: [1, 2] }],
    ["nothing", ["m", { a: 1 }, undefined, null], { a: 1 }],
    ["pino's order", [{ id: 7 }, "m", one], { id: 7, error }],
  ];
  for (const [name, args, fields] of cases) {
    it(`keeps ${name}`, () => {
      const handler = memoryHandler();
      for (const create of [createLogger, createMini]) create({ handler }).error(...args);
      assertEquals(handler.records.map((record) => [record.message, record.fields]), [
        ["m", fields],
        ["m", fields],
      ]);
    });
  }
});

it("an error's [logValue] also decides the message of its record", () => {
  const { log, records } = testLogger();
  for (const shown of [{ message: "refused" }, { id: 7 }]) {
    log.error(
      Object.assign(new RangeError("refused ada@example.com"), { [logValue]: () => shown }),
    );
  }
  assertEquals(records.map(({ message }) => message), ["refused", "RangeError"]);
});
