import { verdictOf } from "./_verdict.ts";

/**
 * The HTTP status to answer an error with: that of the outermost {@linkcode KitError} with a
 * `status` or a `category`, or else 500. A foreign error's `status` never counts. An error from
 * {@linkcode fromResponse} gives 502 until an outer layer says otherwise; the other service's status is
 * its `status` property.
 *
 * @example
 * ```ts
 * import { KitError, statusOf, wrap } from "@scope/kit/errors";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(statusOf(wrap(new KitError("no row", { category: "not_found" }), "loading")), 404);
 * assertEquals(statusOf(Object.assign(new Error("from a library"), { status: 401 })), 500);
 * ```
 */
export function statusOf(error: unknown): number {
  return verdictOf(error).status;
}
