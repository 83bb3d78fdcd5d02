import { check } from "../../internal/options.ts";
import { NUMERAL, positional } from "./_decimal.ts";
import { decimalOf, LOCALE, notationOf, numeralOf } from "./_numeral.ts";

/**
 * Writes a value with a locale's separators and digits, as `Intl.NumberFormat` has them. Every
 * decimal is kept, a string's final zeros too: call {@linkcode round} first to get fewer.
 *
 * @example
 * ```ts
 * import { round, thousands } from "@scope/kit/txt";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(thousands(1234567.8915), "1,234,567.8915");
 * assertEquals(thousands(round(1234567.5, 2), "de"), "1.234.567,50");
 * ```
 *
 * @throws {TypeError} If the value is not a finite number, or the locale is unknown.
 * @throws {RangeError} If the value has over 100,000 digits before its point, or zeros after it.
 */
export function thousands(value: string | number | bigint, locale: string = "en"): string {
  check("write a number", "locale", LOCALE, locale);
  const { format, decimal, digits } = notationOf(locale)!;
  const numeral = numeralOf(value, "a number");
  const number = decimalOf(value, numeral);
  const [, , , written = "", exponent] = NUMERAL.exec(numeral)!;
  const [whole, fraction] = positional(number, exponent ? 0 : written.length).split(".");
  // Intl gets only the whole part, because it would round the fraction.
  const negative = number.negative && number.digits !== "";
  const start = format.format(!negative ? BigInt(whole) : whole === "0" ? -0 : -BigInt(whole));
  if (fraction === undefined) return start;
  return start + decimal + fraction.replace(/\d/g, (digit) => digits[Number(digit)]);
}
