import { check, type Rule } from "../../internal/options.ts";
import { countGraphemes, skipGraphemes } from "../../internal/text/graphemes.ts";

/** A number of graphemes or columns. */
export const LIMIT: Rule = {
  expected: "an integer of at least 0",
  test: (value) => value === Infinity || Number.isInteger(value) && (value as number) >= 0,
};

/**
 * Shortens a text to at most `graphemes` characters as a reader counts them, `suffix` included. A
 * text that fits is returned as it is. A limit below the suffix's length gives what fits of it.
 *
 * @example
 * ```ts
 * import { ellipsize } from "@scope/kit/txt";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(ellipsize("Hello, World!", 10), "Hello, ...");
 * assertEquals(ellipsize("🇪🇸🇫🇷🇩🇪", 2, "…"), "🇪🇸…");
 * ```
 */
export function ellipsize(text: string, graphemes: number, suffix: string = "..."): string {
  check("ellipsize", "the length", LIMIT, graphemes);
  if (skipGraphemes(text, 0, graphemes) === text.length) return text;
  const kept = graphemes - countGraphemes(suffix, graphemes);
  return text.slice(0, skipGraphemes(text, 0, kept)) +
    suffix.slice(0, skipGraphemes(suffix, 0, graphemes));
}
