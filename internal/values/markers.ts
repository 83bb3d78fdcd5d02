// What stands in the place of a value that is not written.
import { messageOf } from "./peek.ts";

export const REDACTED = "[REDACTED]";
export const CIRCULAR = "[Circular]";
export const TRUNCATED = "[Truncated]";

export function thrown(error: unknown): string {
  return `[Thrown: ${messageOf(error)}]`;
}

/** Reads a property. A getter that throws gives its marker. */
export function read(source: object, key: string | number): unknown {
  try {
    return (source as Record<string, unknown>)[key];
  } catch (error) {
    return thrown(error);
  }
}

/** Sets an own property. Plain assignment to `__proto__` would change the prototype instead. */
export function put(target: object, key: string, value: unknown): void {
  if (key !== "__proto__") (target as Record<string, unknown>)[key] = value;
  else {Object.defineProperty(target, key, {
      value,
      enumerable: true,
      writable: true,
      configurable: true,
    });}
}

/** Defines a property as the built-in errors do: writable, and not enumerable. */
export function setHidden(target: object, key: PropertyKey, value: unknown): void {
  Object.defineProperty(target, key, { value, writable: true, configurable: true });
}
