import { hasKitFields } from "../_guards.ts";
import { fieldOf } from "./_verdict.ts";

/** What one layer's options say about retrying, if anything. */
export function retryableOf(layer: unknown): boolean | undefined {
  const category = hasKitFields(layer) ? fieldOf(layer, "category") : undefined;
  return fieldOf(layer, "retryable") ??
    (category === undefined
      ? undefined
      : ["network", "timeout", "rate_limited"].includes(category));
}
