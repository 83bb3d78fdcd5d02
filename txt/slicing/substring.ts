import { oneOf, problemsOf, refuse } from "../../internal/options.ts";
import { lastGraphemes, skipGraphemes } from "../../internal/text/graphemes.ts";

/** Options for {@linkcode substring}. */
export interface SubstringOptions {
  /**
   * What `start` and `length` count. The default, `"grapheme"`, is what a reader sees as one
   * character.
   */
  unit?: "grapheme" | "codePoint";
}

/**
 * Returns `length` characters from `start`, or all the rest without a `length`. A negative `start`
 * counts from the end, and both numbers are clamped to the text. A `length` of 0 or less, or a
 * `start` past the end, gives `""`.
 *
 * @example
 * ```ts
 * import { substring } from "@scope/kit/txt";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(substring("héllo", -3, 2), "ll");
 * assertEquals(substring("🇪🇸🇫🇷", 1), "🇫🇷");
 * assertEquals(substring("🇪🇸🇫🇷", 0, 2, { unit: "codePoint" }), "🇪🇸");
 * ```
 */
export function substring(
  text: string,
  start: number,
  length: number = Infinity,
  options?: SubstringOptions,
): string {
  if (options !== undefined) {
    refuse("take a substring", problemsOf(options, { unit: oneOf(["grapheme", "codePoint"]) }));
  }
  const first = Math.trunc(start);
  const count = Math.trunc(length);
  if (Number.isNaN(first) || Number.isNaN(count)) {
    refuse("take a substring", [`start and length must be numbers, not ${start} and ${length}`]);
  }
  if (count <= 0) return "";
  const byCodePoint = options?.unit === "codePoint";
  const skip = byCodePoint ? skipCodePoints : skipGraphemes;
  const last = byCodePoint ? lastCodePoints : lastGraphemes;
  const from = first < 0 ? last(text, -first) : skip(text, 0, first);
  return text.slice(from, skip(text, from, count));
}

function skipCodePoints(text: string, from: number, count: number): number {
  if (from + count >= text.length) return text.length;
  while (count-- > 0 && from < text.length) from += text.codePointAt(from)! > 0xffff ? 2 : 1;
  return from;
}

function lastCodePoints(text: string, count: number): number {
  let from = text.length;
  while (count-- > 0 && from > 0) from -= text.codePointAt(from - 2)! > 0xffff ? 2 : 1;
  return from;
}
