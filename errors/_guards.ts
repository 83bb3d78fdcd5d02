import { BRAND } from "../internal/values/brand.ts";
import { peek } from "../internal/values/peek.ts";
import type { KitError } from "./kit_error.ts";

/** Whether a value is a KitError, from any copy of the kit. */
export function isKitError(value: unknown): value is KitError {
  return peek(value, BRAND) !== undefined;
}
