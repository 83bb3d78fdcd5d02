import type { Rule } from "./options.ts";

export const FRACTION: Rule = {
  expected: "a number from 0 to 1",
  test: (value) => typeof value === "number" && value >= 0 && value <= 1,
};

/**
 * Says yes to a share of its calls, evenly spaced and starting with the first. It needs no luck.
 */
export function sampler(rate: number): () => boolean {
  let calls = 0;
  return () => Math.floor(calls * rate) > Math.floor((calls++ - 1) * rate);
}
