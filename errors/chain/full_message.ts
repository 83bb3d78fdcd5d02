import { messageOf } from "../../internal/values/peek.ts";
import { chain } from "./chain.ts";

/**
 * Joins the messages of an error and its causes with `": "`. Empty messages are left out, and so is
 * one that only repeats the layer above.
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
  return chain(error).map(messageOf)
    .filter((message, i, all) => message !== "" && message !== all[i - 1])
    .join(": ");
}
