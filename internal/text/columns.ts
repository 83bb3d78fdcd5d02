// How many columns of a terminal a text takes.
import { graphemesOf } from "./graphemes.ts";
import { lazyPattern } from "./memoize.ts";

/** A terminal's escape codes: control sequences such as colours, and commands such as links. */
// deno-lint-ignore no-control-regex
const ESCAPE_CODE = /(\x1b\[[0-?]*[ -/]*[@-~]|\x1b\][^\x07\x1b]*(?:\x07|\x1b\\))/;

/**
 * What takes two columns. First an emoji: a flag, or a picture with its skin tone and the pictures
 * that are joined to it. Then the characters whose East Asian Width is Wide or Fullwidth, but for
 * the marks among them.
 */
const WIDE = /* @__PURE__ */ lazyPattern(
  () =>
    String
      .raw`\p{Regional_Indicator}{1,2}|(?:\p{Emoji_Modifier_Base}\p{Emoji_Modifier}|\p{Emoji_Presentation}|\p{Emoji}\ufe0f)(?:\ufe0f?\u200d\p{Extended_Pictographic}\p{Emoji_Modifier}?){0,8}|(?!\p{Mn})[\u1100-\u115f\u2329\u232a\u2e80-\u303e\u3041-\u3247\u3250-\u4dbf\u4e00-\ua4c6\ua960-\ua97c\uac00-\ud7a3\uf900-\ufaff\ufe10-\ufe19\ufe30-\ufe6b\uff01-\uff60\uffe0-\uffe6\u{16fe0}-\u{1b2fb}\u{1f200}-\u{1f265}\u{20000}-\u{3fffd}]`,
  "gu",
);

/**
 * What takes none: controls, marks that sit on a letter, invisible characters but for the soft
 * hyphen, and the vowels and final consonants of a Hangul syllable that is spelt in parts.
 */
const NO_WIDTH = /* @__PURE__ */ lazyPattern(
  () => String.raw`(?!\xad)[\p{Cc}\p{Cf}\p{Mn}\p{Me}\u2028\u2029\u1160-\u11ff\ud7b0-\ud7ff]`,
  "gu",
);

/** A text's runs of visible text at the even places, and its escape codes at the odd ones. */
function splitAtCodes(text: string): string[] {
  return text.split(ESCAPE_CODE);
}

export function columnsOf(text: string): number {
  if (!/[^ -~]/.test(text)) return text.length;
  const visible = splitAtCodes(text).filter((_, i) => i % 2 === 0).join("");
  let columns = 0;
  for (const _ of visible.replace(WIDE(), "  ").replace(NO_WIDTH(), "")) columns++;
  return columns;
}

/**
 * Cuts a text after the last grapheme that fits into some columns. `codes` are the escape codes of
 * the rest: without them, a colour or a link that began before the cut would never end.
 */
export function cutAtColumn(text: string, columns: number): { kept: string; codes: string } {
  let [kept, codes] = ["", ""];
  for (const [i, part] of splitAtCodes(text).entries()) {
    if (i % 2 === 1) {
      if (columns < 0) codes += part;
      else kept += part;
    } else if (columns >= 0) {
      for (const grapheme of graphemesOf(part)) {
        if ((columns -= columnsOf(grapheme)) < 0) break;
        kept += grapheme;
      }
    }
  }
  return { kept, codes };
}
