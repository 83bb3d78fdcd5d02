import { peek } from "../../internal/values/peek.ts";
import { categoryOfStatus } from "../wire/_categories.ts";
import {
  failedAnswerOf,
  isPassingDatabaseFailure,
  lostConnection,
  ranOutOfTime,
} from "./_foreign.ts";
import { isRetryableCategory, retryableOf } from "./_retryable.ts";
import { chain } from "./chain.ts";

/**
 * Whether trying again can help. The outermost layer that knows decides: by its `retryable`, or by
 * its category (`network`, `timeout` and `rate_limited` are retryable).
 *
 * Among the errors of other libraries, these are retryable: a timeout, a connection that is refused
 * or lost, a body that is cut short, an HTTP client's error for a 408, 429, 502, 503 or 504, and a
 * database's deadlock or restart.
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
  for (const layer of chain(error)) {
    const known = retryableOf(layer);
    if (known !== undefined) return known;
    // Node wraps the reason of `AbortSignal.timeout` in an AbortError.
    if (peek(layer, "name") === "AbortError") {
      return peek(peek(layer, "cause"), "name") === "TimeoutError";
    }
    const answer = failedAnswerOf(layer);
    if (answer) return isRetryableCategory(categoryOfStatus(answer.status));
    if (ranOutOfTime(layer) || lostConnection(layer) || isPassingDatabaseFailure(layer)) {
      return true;
    }
  }
  return false;
}
