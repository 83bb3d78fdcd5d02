import { check, isObject, type Rule } from "../../internal/options.ts";
import { PRINT } from "./_spec.ts";
import type { Verb } from "./types.ts";

const VERB: Rule = {
  expected: "a constant such as Hex or Float",
  test: (value) => isObject(value) && PRINT in value,
};

/**
 * Prints each value with a {@linkcode Verb}, and joins them with spaces. A value that does not fit
 * the verb prints as {@linkcode format} would print it.
 *
 * @example
 * ```ts
 * import { Float, formatAs, Hex } from "@scope/kit/txt";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(formatAs(Hex, 255, "hi", 1.5), "ff 6869 1.5");
 * assertEquals(formatAs(Float.precision(2), 3.14159), "3.14");
 * ```
 */
export function formatAs(verb: Verb, ...values: unknown[]): string {
  check("format", "the verb", VERB, verb);
  return values.map((verb as Verb & { [PRINT]: (value: unknown) => string })[PRINT]).join(" ");
}
