import type { Rule } from "../../internal/options.ts";

/** A number of graphemes or columns. */
export const LIMIT: Rule = {
  expected: "an integer of at least 0",
  test: (value) => value === Infinity || Number.isInteger(value) && (value as number) >= 0,
};
