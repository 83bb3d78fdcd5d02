// How a locale writes numbers, learnt from Intl.NumberFormat.
import type { Rule } from "../../internal/options.ts";
import { memoize } from "../../internal/text/memoize.ts";

export interface Notation {
  format: Intl.NumberFormat;
  decimal: string;
  group: string;
  /** The locale's digits from 0 to 9. */
  digits: string[];
  /** How many digits stand in a group before the last one: 2 in India, and 3 elsewhere. */
  groupSize: number;
}

/** Undefined for an unknown locale, for which `Intl` would use the machine's without saying so. */
export const notationOf: (locale: string) => Notation | undefined = /* @__PURE__ */ memoize(
  (locale) => {
    try {
      if (Intl.NumberFormat.supportedLocalesOf(locale).length === 0) return undefined;
    } catch {
      return undefined;
    }
    const format = new Intl.NumberFormat(locale);
    const parts = format.formatToParts(1234567890.5);
    const values = (type: string) =>
      parts.filter((part) => part.type === type).map((part) => part.value);
    return {
      format,
      decimal: values("decimal")[0],
      group: values("group")[0] ?? ",",
      digits: Array.from({ length: 10 }, (_, digit) => format.format(digit)),
      groupSize: [...values("integer").at(-2) ?? "000"].length,
    };
  },
);

export const LOCALE: Rule = {
  expected: 'a language tag that this runtime has data for, such as "de" or "pt-BR"',
  test: (value) => typeof value === "string" && notationOf(value) !== undefined,
};

/** People type a plain space or apostrophe where the locale has a typographic one. */
function typed(char: string): string {
  return /\s/.test(char) ? " " : char === "’" ? "'" : char === "−" ? "-" : char;
}

/**
 * Rewrites a locale's number in ASCII, without groups. Undefined if a separator is out of place:
 * German `1.5` is more likely a mistake than fifteen.
 */
export function delocalize(text: string, notation: Notation): string | undefined {
  const { decimal, group, digits, groupSize } = notation;
  const ascii = text.replace(/\D/gu, (char) => {
    if (digits.includes(char)) return String(digits.indexOf(char));
    if (char === decimal) return ".";
    if (typed(char) === typed(group)) return ",";
    if (/\p{Bidi_Control}/u.test(char)) return "";
    return char === "." || char === "," ? "?" : typed(char);
  });
  const [head, whole] = /^[+-]?([\d,]*)/.exec(ascii)!;
  const groups = whole.split(",");
  if (groups.length === 1) return ascii;
  const fits = (size: number) =>
    groups.every(({ length }, i) =>
      i === 0 ? length > 0 && length <= size : length === (i < groups.length - 1 ? size : 3)
    );
  if (whole[0] === "0" || !(fits(groupSize) || fits(3))) return undefined;
  return head.replaceAll(",", "") + ascii.slice(head.length);
}
