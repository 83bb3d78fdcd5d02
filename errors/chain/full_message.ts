import { headlineOf } from "../../internal/values/display.ts";
import { chain } from "./chain.ts";

/**
 * Joins the messages of an error and its causes with `": "`. A message that only repeats the layer
 * above is left out.
 *
 * Some errors have an empty message, such as Node's when both addresses of a host refuse a
 * connection. This function and the log then use the messages of its first ten members, or else its
 * cause's message, or else its code.
 *
 * @example
 * ```ts
 * import { fullMessage, wrap } from "@scope/kit/errors";
 * import { assertEquals } from "@std/assert";
 *
 * const error = wrap(wrap(new Error("timeout"), "query failed"), "loading user");
 * assertEquals(fullMessage(error), "loading user: query failed: timeout");
 * ```
 */
export function fullMessage(error: unknown): string {
  return chain(error).map((layer) => headlineOf(layer))
    .filter((message, i, all) => message !== "" && message !== all[i - 1])
    .join(": ");
}
