import { fitUtf8 } from "../../internal/text/encoding.ts";
import { boundaryBefore } from "../../internal/text/graphemes.ts";

/**
 * Shortens a text to at most `maxBytes` bytes of UTF-8, `suffix` included, without splitting a
 * grapheme. A text that fits is returned as it is. A limit below the suffix's size gives what fits
 * of the suffix, and a negative limit gives `""`.
 *
 * @example
 * ```ts
 * import { truncate } from "@scope/kit/txt";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(truncate("Hello world", 8, "..."), "Hello...");
 * assertEquals(truncate("日本語", 7), "日本");
 * ```
 */
export function truncate(text: string, maxBytes: number, suffix: string = ""): string {
  if (!(maxBytes >= -Infinity)) {
    throw new TypeError(`Cannot truncate: maxBytes must be a number, not ${maxBytes}`);
  }
  if (text.length * 3 <= maxBytes || fitUtf8(text, maxBytes).end === text.length) return text;
  const { end, bytes } = fitUtf8(suffix, maxBytes);
  if (end < suffix.length) return suffix.slice(0, boundaryBefore(suffix, end));
  return text.slice(0, boundaryBefore(text, fitUtf8(text, maxBytes - bytes).end)) + suffix;
}
