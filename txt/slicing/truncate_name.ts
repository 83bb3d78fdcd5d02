import { check, integer } from "../../internal/options.ts";
import { skipGraphemes } from "../../internal/text/graphemes.ts";
import { squish } from "../cleaning/squish.ts";
import { ellipsize, LIMIT } from "./ellipsize.ts";

/**
 * Fits a person's name into `width` graphemes. If it is too long, each word but the last is cut to
 * `perWord` graphemes and a full stop. If it is still too long, it ends in `...`. White space is
 * treated as by {@linkcode squish}.
 *
 * @example
 * ```ts
 * import { truncateName } from "@scope/kit/txt";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(truncateName("Juan Carlos Rodriguez", 3, 20), "Jua. Car. Rodriguez");
 * assertEquals(truncateName("Juan Carlos Rodriguez", 1, 12), "J. C. Rod...");
 * ```
 */
export function truncateName(name: string, perWord: number, width: number): string {
  check("truncate a name", "perWord", integer(1), perWord);
  check("truncate a name", "width", LIMIT, width);
  const whole = squish(name);
  if (skipGraphemes(whole, 0, width) === whole.length) return whole;
  // Each word takes at least a grapheme, so the words past the width are never seen.
  const short = whole.split(" ", width + 2).map((word, i, { length }) => {
    const end = skipGraphemes(word, 0, perWord);
    return i === length - 1 || word.length === end ? word : word.slice(0, end) + ".";
  });
  return ellipsize(short.join(" "), width);
}
