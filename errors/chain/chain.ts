import { peek } from "../../internal/values/peek.ts";
import { MAX_ERRORS } from "./_search.ts";

/**
 * Lists an error and its causes, outermost first. It stops where a cause repeats, and after
 * 100,000 layers.
 *
 * @example
 * ```ts
 * import { chain, wrap } from "@scope/kit/errors";
 * import { assertEquals } from "@std/assert";
 *
 * const timeout = new Error("timeout");
 * const error = wrap(timeout, "loading user");
 * assertEquals(chain(error), [error, timeout]);
 * ```
 */
export function chain(error: unknown): unknown[] {
  const layers = new Set([error]);
  for (const layer of layers) {
    const cause = peek(layer, "cause");
    if (cause !== undefined && cause !== null && layers.size < MAX_ERRORS) layers.add(cause);
  }
  return [...layers];
}
