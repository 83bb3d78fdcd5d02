import { REDACTED } from "../internal/values/markers.ts";

/** A value that shows as `[REDACTED]` everywhere. */
export interface Secret<T> {
  /** The value itself. */
  reveal(): T;
  /** `"[REDACTED]"`. */
  toString(): string;
  /** `"[REDACTED]"`. */
  toJSON(): string;
}

// Not a #private field, which the consoles of browsers show.
const values = /* @__PURE__ */ new WeakMap<object, unknown>();

/**
 * Wraps a value so that logs, errors, `String`, JSON and `console.log` show `[REDACTED]`, under any
 * key and even with `redact: false`.
 *
 * @example
 * ```ts
 * import { secret } from "@scope/kit/log";
 * import { assertEquals } from "@std/assert";
 *
 * const key = secret("sk_live_123");
 * assertEquals(`${key} ${JSON.stringify({ key })}`, '[REDACTED] {"key":"[REDACTED]"}');
 * assertEquals(key.reveal(), "sk_live_123");
 * ```
 */
export function secret<T>(value: T): Secret<T> {
  const wrapper = Object.freeze(Object.create(PROTOTYPE));
  values.set(wrapper, value);
  return wrapper;
}

const PROTOTYPE = /* @__PURE__ */ (() => ({
  reveal(): unknown {
    return values.get(this);
  },
  toString: () => REDACTED,
  toJSON: () => REDACTED,
  [Symbol.toStringTag]: REDACTED,
  [Symbol.for("nodejs.util.inspect.custom")]: () => REDACTED, // Deno and Bun read it too
}))();
