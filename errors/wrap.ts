import { beginError, causeOption } from "./_base.ts";
import { assignFields } from "./_fields.ts";
import { withRpcIdentity } from "./_identity.ts";
import { KitError } from "./kit_error.ts";
import type { KitErrorOptions } from "./options.ts";

/**
 * Adds a layer that says what was being done. The cause's status, code and retry advice still
 * count, unless the options give new ones.
 *
 * @example
 * ```ts
 * import { fullMessage, wrap } from "@scope/kit/errors";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(fullMessage(wrap(new Error("timeout"), "loading user")), "loading user: timeout");
 * ```
 */
export function wrap(
  cause: unknown,
  message: string,
  options?: Omit<KitErrorOptions, "cause">,
): KitError {
  // V8 and Bun start a stack at the caller of `new.target`. That hides this frame at
  // half the cost of `hideFrame`.
  if (wrap.prototype !== KitError.prototype) wrap.prototype = KitError.prototype;
  const error =
    beginError(KitError, message ??= "", cause, options?.stack, options?.hideFrame, wrap) ??
      withRpcIdentity(Reflect.construct(Error, [message, causeOption(cause)], wrap));
  if (options) assignFields(error, options, "create error", cause);
  return error as KitError;
}
