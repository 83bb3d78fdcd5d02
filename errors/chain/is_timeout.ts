import { hasKitFields } from "../_fields.ts";
import { failedAnswerOf, ranOutOfTime } from "./_foreign.ts";
import { everyError } from "./_search.ts";
import { categoryOfStatus, fieldOf } from "./_verdict.ts";

/**
 * Whether an error, one of its causes, or a member of an aggregate says that time ran out: by the
 * category `timeout`, the status 408, 504, 522 or 524, the reason of `AbortSignal.timeout`, or the way that a runtime,
 * an HTTP client or a database driver says so. A plain abort is not a timeout.
 *
 * axios on Node reports a timeout in the middle of a body just as it reports a lost connection.
 * That is retried, but this function is false for it.
 *
 * @example
 * ```ts
 * import { isTimeout, wrap } from "@scope/kit/errors";
 * import { assert } from "@std/assert";
 *
 * assert(isTimeout(wrap(new DOMException("too slow", "TimeoutError"), "loading")));
 * assert(!isTimeout(AbortSignal.abort().reason));
 * ```
 */
export function isTimeout(error: unknown): boolean {
  for (const one of everyError(error)) {
    const isOwn = hasKitFields(one);
    const status = isOwn ? fieldOf(one, "status") : failedAnswerOf(one)?.status;
    if (status !== undefined && categoryOfStatus(status) === "timeout" || ranOutOfTime(one)) {
      return true;
    }
    if (isOwn && fieldOf(one, "category") === "timeout") return true;
  }
  return false;
}
