import { problemsOf, refuse, STRING } from "../../internal/options.ts";

/** Options for {@linkcode deburr}. */
export interface DeburrOptions {
  /** Letters to leave as they are, such as `"ñ"` or `"åäö"`. Each stands for both its cases. */
  keep?: string;
}

const ACCENTS = /[\u0300-\u036f\u1ab0-\u1aff\u1dc0-\u1dff\ufe20-\ufe2f]+/g;

/** A Latin letter with accents after it, or one outside ASCII. */
const LETTERS =
  /\p{sc=Latin}[\u0300-\u036f\u1ab0-\u1aff\u1dc0-\u1dff\ufe20-\ufe2f]+|[^\0-\x7f\P{sc=Latin}]/gu;

/** Letters whose stroke or ligature Unicode does not take apart. */
// deno-fmt-ignore
const PLAIN: Record<string, string> = {
  Æ: "AE", æ: "ae", Ð: "D", ð: "d", Đ: "D", đ: "d", Ħ: "H", ħ: "h", ı: "i", Ĳ: "IJ", ĳ: "ij",
  ĸ: "k", Ŀ: "L", ŀ: "l", Ł: "L", ł: "l", ŉ: "'n", Ŋ: "N", ŋ: "n", Ø: "O", ø: "o", Œ: "OE", œ: "oe",
  ẞ: "SS", ß: "ss", ſ: "s", Þ: "Th", þ: "th", Ŧ: "T", ŧ: "t", Ɓ: "B", ɓ: "b", ƀ: "b", Ɗ: "D",
  ɗ: "d", Ƒ: "F", ƒ: "f", Ǥ: "G", ǥ: "g", Ɨ: "I", ɨ: "i", Ƙ: "K", ƙ: "k", Ʉ: "U", ʉ: "u", Ƴ: "Y",
  ƴ: "y", Ƶ: "Z", ƶ: "z", ﬀ: "ff", ﬁ: "fi", ﬂ: "fl", ﬃ: "ffi", ﬄ: "ffl",
};

/**
 * Removes the accents from Latin letters, composed or not, and spells out letters such as `ß` and
 * `ø`. Other scripts are left exactly as they are.
 *
 * @example
 * ```ts
 * import { deburr } from "@scope/kit/txt";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(deburr("Łódź, Straße, Йошкар"), "Lodz, Strasse, Йошкар");
 * assertEquals(deburr("Ñandú", { keep: "ñ" }), "Ñandu");
 * ```
 */
export function deburr(text: string, options: DeburrOptions = {}): string {
  refuse("deburr", problemsOf(options, { keep: STRING }));
  const kept = new Set(options.keep?.toLowerCase().normalize().match(LETTERS));
  return text.replace(LETTERS, (letter) => {
    // Normalizing sorts a letter's accents, in quadratic time, so it never gets a long run of them.
    if (letter.length < 8 && kept.has(letter.toLowerCase().normalize())) return letter;
    const bare = letter.replace(ACCENTS, "").normalize("NFD").replace(ACCENTS, "");
    return PLAIN[bare] ?? bare;
  });
}
