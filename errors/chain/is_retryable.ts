import { retryVerdictOf } from "./_retryable.ts";
import { chain } from "./chain.ts";

/**
 * Whether trying again can help. The outermost layer that knows decides: by its `retryable`, or by
 * its category (`network`, `timeout` and `rate_limited` are retryable).
 *
 * A `status` alone does not make an error retryable in the program that throws it. A category does
 * not if its cause is a write whose outcome is unknown: only `retryable: true` overrules that.
 *
 * Among the errors of other libraries, these are retryable: a timeout, a connection that is refused
 * or lost, a body that is cut short, and an HTTP client's error for a 408, 429, 502 to 504, 520 to 524
 * or 529, or for a 403 that asks to wait. So are AWS's throttling and its 500, the passing failures
 * of D1, KV and R2, a database's deadlock, lock timeout or restart, and a timeout or a closed
 * connection of the MCP SDK. Any other status is not, and nor is an abort, an ordinary `TypeError`, a
 * syntax error, a broken constraint or a Durable Object that is overloaded.
 *
 * Where the error tells of its request, a POST or a PATCH with no `Idempotency-Key` is retryable only
 * if no connection was made, on 408, 429, 503 or 529, or if the answer says `retryable: true`. A
 * request whose body is a stream never is. Browsers and Workers do not tell whether a connection was
 * made, so there it counts as made.
 *
 * @example
 * ```ts
 * import { isRetryable, KitError, wrap } from "@scope/kit/errors";
 * import { assertEquals } from "@std/assert";
 *
 * const slow = new KitError("no answer", { category: "timeout" });
 * assertEquals(isRetryable(wrap(slow, "loading")), true);
 * assertEquals(isRetryable(wrap(slow, "charging", { retryable: false })), false);
 * ```
 */
export function isRetryable(error: unknown): boolean {
  return retryVerdictOf(chain(error)) ?? false;
}
