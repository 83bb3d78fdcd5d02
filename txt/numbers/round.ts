import { BOOLEAN, check, integer, problemsOf, refuse } from "../../internal/options.ts";
import { keepDigits, positional } from "./_decimal.ts";
import { decimalOf, MAX_DIGITS, numeralOf } from "./_numeral.ts";

/** Options for {@linkcode round}. */
export interface RoundOptions {
  /** Cuts the other digits off, which moves the value toward zero. */
  truncate?: boolean;
}

/**
 * Writes a value with exactly `places` decimals, rounding half to even. It works on the digits as
 * they are written, so `2.675` is a tie, although the number stored for it is a little less. A
 * result of zero has no sign.
 *
 * @example
 * ```ts
 * import { round } from "@scope/kit/txt";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals([round("3.155", 2), round("3.145", 2), round(7, 2)], ["3.16", "3.14", "7.00"]);
 * assertEquals(round("3.159", 2, { truncate: true }), "3.15");
 * ```
 *
 * @throws {TypeError} If the value is not a finite number, or `places` is not from 0 to 100,000.
 * @throws {RangeError} If the value has over 100,000 digits before its point, or zeros after it.
 */
export function round(
  value: string | number | bigint,
  places: number = 0,
  options: RoundOptions = {},
): string {
  check("round", "places", integer(0, MAX_DIGITS), places);
  refuse("round", problemsOf(options, { truncate: BOOLEAN }));
  const exact = decimalOf(value, numeralOf(value, "a number"));
  const rounded = keepDigits(exact, exact.point + places, options.truncate);
  return (rounded.negative && rounded.digits !== "" ? "-" : "") + positional(rounded, places);
}
