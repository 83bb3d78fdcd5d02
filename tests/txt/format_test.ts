import { assertEquals } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { fill, format, print } from "../../txt/mod.ts";
import { consoleCalls, revokedProxy } from "../support.ts";

describe("format()", () => {
  const shared = { n: 1 };
  const cyclic = { a: 1 };
  cyclic.self = cyclic;
  const cyclicMap = new Map();
  cyclicMap.set("self", cyclicMap);
  const withJson = Object.assign(new Error("e"), { toJSON: () => ({ hidden: true }) });
  const cases = [
    ["null", null, "null"],
    ["undefined", undefined, "undefined"],
    ["a bigint", 10n, "10"],
    ["a symbol", Symbol("s"), "Symbol(s)"],
    ["a function", Math.max, "[Function max]"],
    ["an error", new TypeError("bad"), "TypeError: bad"],
    ["an error that has toJSON", withJson, "Error: e"],
    ["a nested error", { e: new Error("x") }, '{"e":"Error: x"}'],
    ["a date", new Date(0), "1970-01-01T00:00:00.000Z"],
    ["a pattern", /a/g, "/a/g"],
    [
      "collections",
      [new Map([["a", 1n]]), new Map([[1, 2]]), new Set([3])],
      '[{"a":"1"},[[1,2]],[3]]',
    ],
    ["a cycle", cyclic, '{"a":1,"self":"[Circular]"}'],
    ["a cycle through a map", cyclicMap, '{"self":"[Circular]"}'],
    ["a repeat", [shared, shared], '[{"n":1},{"n":1}]'],
    ["an object without a prototype", Object.create(null), "{}"],
    ["an object that throws", revokedProxy(), "[Unprintable]"],
  ];
  for (const [name, value, want] of cases) {
    it(`prints ${name}`, () => assertEquals(format("<{}>", value), `<${want}>`));
  }

  it("never rescans a value", () => assertEquals(format("{} {} {}", "{}", "$&"), "{} $& {}"));
});

describe("fill()", () => {
  it("fills every occurrence and never rescans", () => {
    assertEquals(fill("{a} {a} {{b}}", { a: "{b}", b: null }), "{b} {b} {null}");
  });

  it("leaves unknown and inherited names as written", () => {
    assertEquals(fill("{x} {toString} {__proto__} {}", {}), "{x} {toString} {__proto__} {}");
  });
});

it("print() gives the console one formatted string", () => {
  assertEquals(consoleCalls(() => print("%s on {}", 80)), [["log", "%s on 80"]]);
});
