import { fallbacks } from "../../internal/language/tags.ts";
import { isObject } from "../../internal/options.ts";
import { display } from "../../internal/values/display.ts";

/**
 * A word or a phrase in several languages, by their tags. Any such object is a term, so you extend
 * the dictionary by writing one, or by adding a language to one: `{ ...terms.empty, it: "vuoto" }`.
 */
export interface Term {
  /** The English, which stands in for a missing language. */
  readonly en: string;
  /** The same in another language. */
  readonly [language: string]: string;
}

/**
 * Puts terms into a language, and joins them with spaces in the order given. The language is
 * matched as a {@linkcode Catalog} matches it, with English as the default. Other values are
 * printed as {@linkcode format} would print them, and are never translated.
 *
 * Chinese and Japanese characters get no space between them, and a part that is only closing
 * punctuation gets none before it.
 *
 * @example
 * ```ts
 * import { terms, translate } from "@scope/kit/txt";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(translate("es", terms.format, terms.invalid), "formato inválido");
 * assertEquals(translate("zh-CN", terms.format, terms.invalid), "格式无效");
 * assertEquals(translate("de", terms.maximum, ":", 10), "Maximum: 10");
 * ```
 */
export function translate(
  language: string,
  ...parts: (Term | string | number | bigint | boolean)[]
): string {
  const texts = parts.map((part) =>
    isObject(part) && typeof part.en === "string"
      ? (part as Term)[fallbacks(String(language), "en", Object.keys(part))[0]]
      : display(part)
  ).filter((text) => text !== "");
  return texts.map((text, i) => i === 0 || isGlued(texts[i - 1], text) ? text : " " + text).join(
    "",
  );
}

function isGlued(before: string, text: string): boolean {
  return /^[,.:;!?…،؟।。，：！？]+$/.test(text) ||
    /[\p{scx=Han}\p{scx=Hira}\p{scx=Kana}，：！？]$/u.test(before.slice(-2)) &&
      /^[\p{scx=Han}\p{scx=Hira}\p{scx=Kana}]/u.test(text);
}
