import { isError } from "../../internal/values/brand.ts";
import type { ErrorClass } from "../options.ts";
import { asInstance } from "../wire/_revive.ts";
import { everyError, matches } from "./_search.ts";

/**
 * Returns the first error of a class among an error, its members and its causes.
 *
 * It is safe with cycles, and stops looking after 100,000 errors.
 *
 * @example
 * ```ts
 * import { find, wrap } from "@scope/kit/errors";
 * import { assertEquals } from "@std/assert";
 *
 * const error = wrap(new RangeError("too big"), "saving");
 * assertEquals(find(error, RangeError)?.message, "too big");
 * assertEquals(find(error, (e) => e.message.startsWith("too"))?.name, "RangeError");
 * ```
 */
export function find<E extends Error>(
  error: unknown,
  target: ErrorClass<E> | ((error: Error) => error is E),
): E | undefined;
/** Returns the first error that passes a predicate or has a code. A predicate sees only errors. */
export function find(
  error: unknown,
  target: ((error: Error) => boolean) | string | number,
): Error | undefined;
export function find(error: unknown, target: unknown): Error | undefined {
  // Every error class, from any realm, has `message` on its prototype; a plain function does not.
  const isPredicate = typeof target === "function" && !("message" in (target.prototype ?? {}));
  for (const candidate of everyError(error)) {
    if (!isError(candidate)) continue;
    if (!(isPredicate ? target(candidate) : matches(candidate, target))) continue;
    return isPredicate || typeof target !== "function"
      ? candidate
      : asInstance(candidate, target as ErrorClass);
  }
  return undefined;
}
