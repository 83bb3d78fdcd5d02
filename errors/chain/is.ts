import type { ErrorClass } from "../options.ts";
import { everyError, matches } from "./_search.ts";

/**
 * Whether an error, one of its causes, or a member of an aggregate matches a class, an instance or
 * a code. A copy made by `with` matches the instance that it was made from, and what
 * `deserialize` made of a built-in error, such as a `TypeError`, matches that class.
 *
 * It also knows a class's errors when they come from another realm or another copy of the kit. It is
 * safe with cycles, and stops looking after 100,000 errors.
 *
 * @example
 * ```ts
 * import { is, KitError, wrap } from "@scope/kit/errors";
 * import { assert } from "@std/assert";
 *
 * const locked = new KitError("row locked", { code: "LOCKED" });
 * const error = wrap(new AggregateError([new RangeError("too big"), locked]), "saving");
 * assert(is(error, RangeError) && is(error, locked) && is(error, "LOCKED"));
 * ```
 */
export function is(error: unknown, target: ErrorClass | Error | string | number): boolean {
  for (const candidate of everyError(error)) if (matches(candidate, target)) return true;
  return false;
}
