import type { ForLog } from "./foreign.ts";
import { TRUNCATED } from "./markers.ts";
import { simplify } from "./simplify.ts";

/** The key of the method by which an object says how it is logged. */
export const LOG_VALUE: unique symbol = /* @__PURE__ */ Symbol.for("@scope/kit.logValue");

/**
 * What to write for an object: a primitive, an array, or an object whose own keys are to be walked.
 * `[logValue]()` comes first, then the built-in kinds and errors, then `toJSON()`. With
 * `forLog`, the live objects of other libraries are summarized.
 */
export function resolve(value: unknown, budget: number, forLog?: ForLog): unknown {
  // A hook may return another object with a hook, and may do so for ever.
  for (let hops = 0; hops < 16; hops++) {
    if (typeof value !== "object" || value === null) return value;
    let hook = (value as Record<symbol, unknown>)[LOG_VALUE];
    let next: unknown = typeof hook === "function" ? hook.call(value) : value;
    if (next === value) {
      const simple = simplify(value, budget, forLog);
      if (simple !== value) return simple;
      hook = (value as { toJSON?: unknown }).toJSON;
      if (typeof hook !== "function") {
        return forLog ? forLog.live(value) : value;
      }
      next = hook.call(value);
      if (next === value) return value;
    }
    value = next;
  }
  return TRUNCATED;
}

interface Hooks {
  [LOG_VALUE]?: unknown;
  toJSON?: unknown;
}

/** Whether an object is a literal with no say in how it is written, and so needs no `resolve`. */
export function isPlain(value: object & Hooks): boolean {
  return value.constructor === Object && value[LOG_VALUE] === undefined &&
    value.toJSON === undefined;
}

/**
 * The same for an array. It shares no code, because these reads are fast while they see few shapes.
 */
export function isPlainArray(value: unknown[] & Hooks): boolean {
  return value[LOG_VALUE] === undefined && value.toJSON === undefined;
}
