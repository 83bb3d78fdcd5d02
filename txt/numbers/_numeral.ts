// What every conversion accepts as a number, and how it says no.
import { problemsOf, refuse, show } from "../../internal/options.ts";
import { type Decimal, NUMERAL, parseDecimal } from "./_decimal.ts";
import { delocalize, LOCALE, notationOf } from "./_notation.ts";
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
