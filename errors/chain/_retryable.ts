// What the options of the kit's errors say about retrying.
import { hasKitFields } from "../_guards.ts";
import { askedWaitOf } from "./_foreign.ts";
import { fieldOf, outermost } from "./_verdict.ts";

export function isRetryableCategory(category: string): boolean {
  return ["network", "timeout", "rate_limited"].includes(category);
}

/** What one layer's options say about retrying, if anything. */
export function retryableOf(layer: unknown, isOwn = hasKitFields(layer)): boolean | undefined {
  const category = isOwn ? fieldOf(layer, "category") : undefined;
  return fieldOf(layer, "retryable") ??
    (category === undefined ? undefined : isRetryableCategory(category));
}

/**
 * How long a chain asks to wait: by the `retryAfter` of the layers that are the kit's, or else by a
 * response's `Retry-After`. Another library's `retryAfter` could be in any unit, so it does not count.
 */
export function retryAfterOf(layers: unknown[], own: unknown[]): number | undefined {
  return outermost(own, "retryAfter") ?? layers.map(askedWaitOf).find((wait) => wait !== undefined);
}
