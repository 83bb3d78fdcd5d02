import { peek } from "../../internal/values/peek.ts";
import { hasKitFields } from "../_guards.ts";
import { everyError } from "./_search.ts";
import { fieldOf } from "./_verdict.ts";

/**
 * Whether an error, one of its causes, or a member of an aggregate says that time ran out: by the
 * category `timeout`, the status 408 or 504, the reason of `AbortSignal.timeout`, or a runtime's
 * own name or code for it. A plain abort is not a timeout.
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
    const name = peek(one, "name");
    if (name === "TimeoutError" || name === "TimedOut") return true;
    if (/^(E(SOCKET)?TIMEDOUT|UND_ERR_\w+_TIMEOUT)$/.test(`${fieldOf(one, "code")}`)) return true;
    if (!hasKitFields(one)) continue;
    const status = fieldOf(one, "status");
    if (fieldOf(one, "category") === "timeout" || status === 408 || status === 504) return true;
  }
  return false;
}
