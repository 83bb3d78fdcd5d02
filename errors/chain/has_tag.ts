import { hasKitFields } from "../_fields.ts";
import { everyError } from "./_search.ts";
import { fieldOf } from "./_verdict.ts";

/**
 * Whether an error, one of its causes, or a member of an aggregate has a tag.
 *
 * @example
 * ```ts
 * import { hasTag, KitError, wrap } from "@scope/kit/errors";
 * import { assert } from "@std/assert";
 *
 * assert(hasTag(wrap(new KitError("no row", { tags: ["db"] }), "loading"), "db"));
 * ```
 */
export function hasTag(error: unknown, tag: string): boolean {
  for (const one of everyError(error)) {
    if (hasKitFields(one) && fieldOf(one, "tags")?.includes(tag)) return true;
  }
  return false;
}
