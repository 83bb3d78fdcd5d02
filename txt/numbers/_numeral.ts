// What every conversion accepts as a number, and how it says no.
import { problemsOf, refuse, type Rule, show } from "../../internal/options.ts";
import { memoize } from "../../internal/text/memoize.ts";
import { type Decimal, NUMERAL, parseDecimal } from "./_decimal.ts";
import type { NumberOptions } from "./options.ts";

/** The most digits, and the largest exponent. Making a bigint takes more than linear time. */
export const MAX_DIGITS = 100_000;

/** Throws the error of a conversion that failed: a `TypeError`, unless only the size is wrong. */
export function cannot(value: unknown, target: string, why: string, type = TypeError): never {
  throw new type(`Cannot convert ${show(value)} to ${target}: ${why}`);
}

/** A finite number, a bigint or numeric text, as text that matches {@linkcode NUMERAL}. */
export function numeralOf(value: unknown, target: string, options?: NumberOptions): string {
  if (options !== undefined) {
    refuse(`convert to ${target}`, problemsOf(options, { locale: LOCALE }));
  }
  if (typeof value === "bigint" || Number.isFinite(value)) return String(value);
  if (typeof value !== "string") cannot(value, target, "expected text or a finite number");
  const notation = options?.locale === undefined ? undefined : notationOf(options.locale);
  const numeral = notation ? delocalize(value.trim(), notation) : value.trim();
  if (numeral !== undefined && NUMERAL.test(numeral)) return numeral;
  const example = notation ? notation.format.format(12345.6) : "12345.6";
  const like = target.endsWith("integer") ? example.replace(/\P{N}\p{N}$/u, "") : example;
  cannot(value, target, `expected a number like ${like}`);
}

/** The same for an integer: digits alone, after a sign. */
export function integerOf(value: unknown, target: string, options?: NumberOptions): string {
  const numeral = numeralOf(value, target, options);
  if (typeof value === "number" && Number.isInteger(value)) safeInteger(numeral, value, target);
  // Not even "1.000": whoever wrote it may have meant a thousand.
  if (/[.e]/i.test(numeral)) cannot(value, target, "it has a fraction or an exponent");
  return numeral;
}

/** The number for an integer's digits, if a number can hold it exactly. */
export function safeInteger(digits: string, value: unknown, target: string): number {
  const number = Number(digits) + 0; // turns -0 into 0
  if (Number.isSafeInteger(number)) return number;
  cannot(value, target, `it is outside the safe range, ±${Number.MAX_SAFE_INTEGER}`, RangeError);
}

/** The digits of a value, for writing it out in full. */
export function decimalOf(value: unknown, numeral: string): Decimal {
  const number = parseDecimal(numeral);
  if (Math.abs(number.point) <= MAX_DIGITS) return number;
  cannot(value, "a number", `it has over ${MAX_DIGITS} digits`, RangeError);
}

// How a locale writes numbers, learnt from Intl.NumberFormat.

interface Notation {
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
function delocalize(text: string, notation: Notation): string | undefined {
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
