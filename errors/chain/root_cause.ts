import { chain } from "./chain.ts";

/**
 * Follows the causes to the end and returns the last one. An error without a cause is its own root.
 *
 * @example
 * ```ts
 * import { rootCause, wrap } from "@scope/kit/errors";
 * import { assertStrictEquals } from "@std/assert";
 *
 * const refused = new Error("connection refused");
 * assertStrictEquals(rootCause(wrap(wrap(refused, "querying"), "signing in")), refused);
 * ```
 */
export function rootCause(error: unknown): unknown {
  return chain(error).at(-1);
}
