// Registered symbols, so that every copy of the kit in a program reads them alike.
import { peek, tagOf } from "./peek.ts";

/** On every KitError. Its value differs between copies of the kit. */
export const BRAND: unique symbol = /* @__PURE__ */ Symbol.for("@scope/kit.error");
/** On a copy made by `with`: the error that it was made from. */
export const ORIGINAL: unique symbol = /* @__PURE__ */ Symbol.for("@scope/kit.original");
/** On a KitError revived from a foreign error, whose `status` and the like we must not act on. */
export const FOREIGN: unique symbol = /* @__PURE__ */ Symbol.for("@scope/kit.foreign");
/** On a KitError revived from a `TypeError` or the like: the name of that built-in class. */
export const BUILT_IN: unique symbol = /* @__PURE__ */ Symbol.for("@scope/kit.builtIn");
/** On a class made by `defineError`: its default options. */
export const DEFAULTS: unique symbol = /* @__PURE__ */ Symbol.for("@scope/kit.defaults");
/** On the same classes: the template of their message. */
export const TEMPLATE: unique symbol = /* @__PURE__ */ Symbol.for("@scope/kit.template");
/** On such an error: its parameters, where `context` does not have them as they were given. */
export const PARAMS: unique symbol = /* @__PURE__ */ Symbol.for("@scope/kit.params");
/** On every KitError: the names of its fields that are not enumerable, but are logged and stored. */
export const UNLISTED: unique symbol = /* @__PURE__ */ Symbol.for("@scope/kit.unlisted");

/** Whether a value is an error of any class from any realm. Never throws. */
export function isError(value: unknown): value is Error {
  try {
    if (value instanceof Error) return true;
    if (typeof value !== "object" || value === null) return false;
    const tag = tagOf(value);
    // A KitError made with `stack: false` has no built-in tag, only its brand.
    return tag === "Error" || tag === "DOMException" || BRAND in value;
  } catch {
    return false; // a revoked proxy
  }
}

/** The names of an error's own fields, in the order in which it got them. */
export function fieldNamesOf(error: object): string[] {
  const unlisted = peek(error, UNLISTED) as ReadonlySet<string> | undefined;
  if (unlisted === undefined) return Object.keys(error);
  return Object.getOwnPropertyNames(error).filter((name) =>
    unlisted.has(name) || Object.prototype.propertyIsEnumerable.call(error, name)
  );
}

/** Whether an error's `status`, `code` and so on mean what the kit's options mean. */
export function speaksForKit(value: unknown): boolean {
  return peek(value, BRAND) === undefined
    ? rpcIdentityOf(value) !== undefined
    : !peek(value, FOREIGN);
}

/**
 * Workers RPC keeps an error's own fields, but not its class or its symbols. So there, each KitError
 * has this field, which describes its class.
 */
export const RPC_IDENTITY = "$kit";

/** What that field holds. It is a `Map`, which no JSON that is copied onto an error can forge. */
export type RpcIdentity = ReadonlyMap<"classes" | "definition", unknown>;

/** The identity of a KitError that has arrived as a plain error. */
export function rpcIdentityOf(value: unknown): RpcIdentity | undefined {
  const identity = peek(value, BRAND) === undefined ? peek(value, RPC_IDENTITY) : undefined;
  return identity instanceof Map ? identity : undefined;
}
