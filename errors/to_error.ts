import { isError } from "../internal/values/brand.ts";
import { setHidden } from "../internal/values/markers.ts";
import { messageOf } from "../internal/values/peek.ts";
import { blankError, borrowStack } from "./_base.ts";
import { isKitError, KitError } from "./kit_error.ts";

/**
 * Returns a {@linkcode KitError} as it is, and makes anything else the cause of a new one. The new
 * one has the value's message and, for an error, its stack.
 *
 * @example
 * ```ts
 * import { toError } from "@scope/kit/errors";
 * import { assertEquals } from "@std/assert";
 *
 * const error = toError("disk full").with({ code: "DISK_FULL" });
 * assertEquals([error.message, error.cause], ["disk full", "disk full"]);
 * ```
 */
export function toError(value: unknown): KitError {
  if (isKitError(value)) return value;
  if (!isError(value)) {
    return new KitError(messageOf(value) || "A value that is not an error was thrown", {
      cause: value,
      hideFrame: toError,
    });
  }
  const error = blankError(KitError.prototype);
  setHidden(error, "message", messageOf(value));
  setHidden(error, "cause", value);
  borrowStack(error, value);
  return error;
}

/** What was thrown, as an error. Unlike `toError`, it adds no layer over a foreign one. */
export function asError(thrown: unknown): Error {
  return isError(thrown) ? thrown : toError(thrown);
}
