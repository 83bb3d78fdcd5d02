import { Builder, title } from "./_recase.ts";
import { eachWord } from "./_words.ts";

/**
 * Gives each of a text's {@linkcode words} a capital, and puts the rest of it in lower case. What
 * stands between the words is kept.
 *
 * @example
 * ```ts
 * import { capitalize } from "@scope/kit/txt";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(capitalize("jean-luc  PICARD"), "Jean-Luc  Picard");
 * ```
 */
export function capitalize(text: string): string {
  const builder = new Builder();
  let from = 0;
  eachWord(text, (start, end) => {
    builder.add(text.slice(from, start) + title(text.slice(start, end)));
    from = end;
  });
  return builder.text() + text.slice(from);
}
