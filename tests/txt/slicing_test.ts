import { assert, assertEquals, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import { squish, substring, truncate } from "../../txt/mod.ts";
import { holds } from "../support.ts";

const pieces = [
  "a",
  "bc",
  "\r",
  "\n",
  "\u0301",
  "\u200d",
  "🇪",
  "👩",
  "🏽",
  "日",
  "ᄀ",
  "ᅡ",
  "\u0600",
  "\ud800",
];
const texts = fc.oneof(
  fc.string(),
  fc.array(fc.constantFrom(...pieces), { maxLength: 300, size: "max" }).map((all) => all.join("")),
  fc.array(fc.constantFrom(...pieces)).map((all) => all.join("")),
);
const graphemes = (text) => Array.from(new Intl.Segmenter().segment(text), (s) => s.segment);
const size = (text) => new TextEncoder().encode(text).length;

describe("substring()", () => {
  for (const [unit, split] of [["grapheme", graphemes], ["codePoint", Array.from]]) {
    it(`agrees with splitting the whole text by ${unit}`, () => {
      const numbers = fc.oneof(
        fc.integer({ min: -8, max: 8 }),
        fc.integer({ min: -250, max: 250 }),
      );
      holds(
        fc.property(
          texts,
          numbers,
          fc.option(numbers, { nil: undefined }),
          (text, start, length) => {
            const want = split(text).slice(start).slice(0, Math.max(0, length ?? Infinity)).join(
              "",
            );
            assertEquals(substring(text, start, length, { unit }), want);
          },
        ),
        1000,
      );
    });
  }

  it("keeps an accent that follows the ASCII range", () => {
    assertEquals(substring("abe\u0301c", 0, 3), "abe\u0301");
  });

  it("keeps a very long grapheme whole", () => {
    const long = "e" + "\u0301".repeat(5000);
    assertEquals(substring(`a${long}bc`, 1, 2), `${long}b`);
    assertEquals(substring(`a${long}bc`, -3, 1), long);
  });

  it("refuses NaN and an unknown unit", () => {
    assertThrows(() => substring("a", NaN), TypeError, "not NaN");
    assertThrows(() => substring("a", 0, 1, { unit: "byte" }), TypeError, 'not "byte"');
  });
});

describe("truncate()", () => {
  const cases = [
    ["keeps a flag emoji whole", ["a🇪🇸b", 8], "a"],
    ["keeps CR LF whole", ["a\r\nb", 2], "a"],
    ["leaves a text that fits, however long the suffix", ["ab", 2, "....."], "ab"],
    ["gives what fits of the suffix", ["abcdef", 2, "..."], ".."],
    ["never splits the suffix", ["abcdef", 2, "…"], ""],
    ["gives nothing for a negative limit", ["abc", -1, "."], ""],
  ];
  for (const [name, args, want] of cases) it(name, () => assertEquals(truncate(...args), want));

  it("never passes its limit, and keeps all the graphemes that fit", () => {
    holds(
      fc.property(texts, fc.nat(80), fc.constantFrom("", "...", "…"), (text, limit, suffix) => {
        const result = truncate(text, limit, suffix);
        assert(size(result) <= limit);
        if (size(text) <= limit) return assertEquals(result, text);
        if (size(suffix) > limit) return assert(suffix.startsWith(result));
        let want = "";
        for (const next of graphemes(text)) {
          if (size(want + next + suffix) > limit) break;
          want += next;
        }
        assertEquals(result, want + suffix);
      }),
      1000,
    );
  });

  it("refuses NaN", () => void assertThrows(() => truncate("a", NaN), TypeError, "not NaN"));
});

it("squish() follows Unicode White_Space", () => {
  assertEquals(squish("\u0085a\u00a0\u3000b\ufeff "), "a b\ufeff");
});
