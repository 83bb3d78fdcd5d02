import type { Logger } from "../log/types.ts";

/** On a service that logs: a method that gives its twin for one request. */
export const FOR_REQUEST: unique symbol = /* @__PURE__ */ Symbol.for("@scope/kit.forRequest");

/** It is given a function, because the request's logger changes when its user becomes known. */
export type ForRequest = (logger: () => Logger) => unknown;

/**
 * An object that acts as another does, but for what `change` makes of its members. A copy would not
 * do, because methods and getters that use `#private` fields work only on the original.
 *
 * @param isListed Whether an own member shows in `Object.keys`, a spread and JSON.
 */
export function viewOf<T extends object>(
  original: T,
  change: (value: unknown, key: PropertyKey) => unknown,
  isListed: (key: PropertyKey) => boolean = () => true,
): T {
  function get(key: PropertyKey): unknown {
    const value = Reflect.get(original, key);
    const isMethod = typeof value === "function" && key !== "constructor" &&
      !Object.hasOwn(original, key);
    return change(isMethod ? value.bind(original) : value, key);
  }
  // The target is a blank, because a proxy must tell the truth about a frozen one.
  return new Proxy(Object.create(Object.getPrototypeOf(original)), {
    get: (_, key) => get(key),
    set: (_, key, value) => Reflect.set(original, key, value),
    has: (_, key) => key in original,
    ownKeys: () => Reflect.ownKeys(original),
    getOwnPropertyDescriptor(_, key) {
      const own = Reflect.getOwnPropertyDescriptor(original, key);
      const enumerable = own?.enumerable && isListed(key);
      return own && { value: get(key), enumerable, writable: true, configurable: true };
    },
  });
}
