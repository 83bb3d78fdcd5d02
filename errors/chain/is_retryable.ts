import { messageOf, peek } from "../../internal/values/peek.ts";
import { retryableOf } from "./_retryable.ts";
import { fieldOf } from "./_verdict.ts";
import { chain } from "./chain.ts";

// A failed fetch is a TypeError like any other, and only its words tell it from a bug:
// Node, Deno (two forms), Chrome, Firefox, Safari. Some add the host in brackets.
const FAILED_FETCH =
  /^(fetch failed|error sending request.*|Failed to fetch|NetworkError when attempting to fetch resource\.|Load failed)( \(.*\))?$/s;

// System codes, then undici's and Bun's own.
const NETWORK_CODES =
  /^(ECONN(REFUSED|RESET|ABORTED)|ETIMEDOUT|EAI_AGAIN|ENOTFOUND|E(NET|HOST)UNREACH|UND_ERR_(SOCKET|\w+_TIMEOUT)|Connection(Refused|Closed)|FailedToOpenSocket)$/;

/**
 * Whether trying again can help. The outermost layer that knows decides: by its `retryable`, or by
 * its category (`network`, `timeout` and `rate_limited` are retryable). Among foreign errors, a
 * failed `fetch`, a lost connection and a `TimeoutError` are retryable.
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
    const name = peek(layer, "name");
    // Node wraps the reason of `AbortSignal.timeout` in an AbortError.
    if (name === "AbortError") return peek(peek(layer, "cause"), "name") === "TimeoutError";
    if (
      name === "TimeoutError" || NETWORK_CODES.test(`${fieldOf(layer, "code")}`) ||
      (name === "TypeError" && FAILED_FETCH.test(messageOf(layer))) ||
      messageOf(layer) === "Network connection lost." // workerd
    ) return true;
  }
  return false;
}
