// Registered symbols, so that every copy of the kit in a program reads them alike.
import { peek } from "./peek.ts";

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

/** Whether an error's `status`, `code` and so on mean what the kit's options mean. */
export function speaksForKit(value: unknown): boolean {
  return peek(value, BRAND) !== undefined && !peek(value, FOREIGN);
}
