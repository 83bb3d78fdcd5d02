import { headlineOf } from "../../internal/values/headline.ts";
import { chain } from "./chain.ts";

/**
 * Joins the messages of an error and its causes with `": "`. A message that only repeats the layer
 * above is left out. An error with no message is told by its members' messages, or else by its code.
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
