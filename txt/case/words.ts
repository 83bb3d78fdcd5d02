import { eachWord } from "./_words.ts";

/**
 * Splits a text or an identifier into its words: runs of letters and digits in any script. A word
 * also ends where the case changes. An acronym stays whole, with a plural or a version after it.
 *
 * It has no dictionary. To find the words of Chinese, Japanese or Thai, use `Intl.Segmenter`.
 *
 * @example
 * ```ts
 * import { words } from "@scope/kit/txt";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(words("parseHTTPResponse"), ["parse", "HTTP", "Response"]);
 * assertEquals(words("Don't drop userIDs!"), ["Don't", "drop", "user", "IDs"]);
 * ```
 */
export function words(text: string): string[] {
  const found: string[] = [];
  eachWord(text, (start, end) => found.push(text.slice(start, end)));
  return found;
}
