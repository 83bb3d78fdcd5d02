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
  return new KitError(message, { ...options, cause });
}
