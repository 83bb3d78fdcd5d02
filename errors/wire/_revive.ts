// Makes errors from data that may have come from anywhere.
import { DEFAULTS, FOREIGN } from "../../internal/values/brand.ts";
import { hide, put } from "../../internal/values/markers.ts";
import { blankError } from "../_base.ts";
import { FIELD_RULES, isValidField, UNLISTED_FIELDS } from "../_fields.ts";
import { isKitError } from "../_guards.ts";
import { codeOfClass, nameOfClass } from "../_identity.ts";
import type { ErrorClass } from "../chain/find.ts";
import { KitError } from "../kit_error.ts";

/** The class with this name. If several have it, the one that also has the code. */
export function classNamed(
  classes: readonly ErrorClass[],
  name: unknown,
  code: unknown,
): ErrorClass | undefined {
  if (typeof name !== "string") return undefined;
  for (const nameOf of [nameOfClass, (type: ErrorClass) => type.name, computedName]) {
    const named = classes.filter((type) => nameOf(type) === name);
    if (named.length > 0) return named.find((type) => codeOfClass(type) === code) ?? named[0];
  }
  return undefined;
}

/** The same, or else the class with this code. */
export function classOf(
  classes: readonly ErrorClass[],
  name: unknown,
  code: unknown,
): ErrorClass | undefined {
  return classNamed(classes, name, code) ??
    classes.find((type) => code !== undefined && codeOfClass(type) === code);
}

/** A field `name` whose value is a constant, and not a text or an argument. */
const NAME_FROM_CONSTANT = /^class\b[^{]*\{(?:[^{}]*[;\s])?name\s*=\s*[\w$]/;

const computedNames = /* @__PURE__ */ new WeakMap<ErrorClass, unknown>();

/**
 * The name of a class with a field such as `name = NAME`, which its source does not tell. Only an
 * instance does, so one is made, once, and only if that runs no constructor of the user's.
 */
function computedName(type: ErrorClass): unknown {
  if (!computedNames.has(type)) {
    computedNames.set(type, undefined);
    try {
      if (NAME_FROM_CONSTANT.test(Object.toString.call(type)) && !hasUsersConstructor(type)) {
        computedNames.set(type, Reflect.construct(type, []).name);
      }
    } catch {
      // One of its fields threw, so the class is known only by its own name and its code.
    }
  }
  return computedNames.get(type);
}

/** Whether a class, or one between it and the kit's or the engine's classes, has a constructor. */
function hasUsersConstructor(type: ErrorClass): boolean {
  if (type.name === "KitError" && Object.hasOwn(type.prototype, "with")) return false;
  const source = Object.toString.call(type);
  if (Object.hasOwn(type, DEFAULTS) || /^function[^{]*\{\s*\[native code]/.test(source)) {
    return false;
  }
  return !source.startsWith("class") || /\bconstructor["']?\s*\(/.test(source) ||
    hasUsersConstructor(Object.getPrototypeOf(type));
}

/**
 * Makes an error of a class without running its constructor, whose parameters we cannot know.
 * A field of the wrong type, or one that would replace a method, is set aside in `ignored`.
 */
export function revive(
  type: ErrorClass = KitError,
  fields: Record<string, unknown>,
  foreign = false,
): Error {
  const error: Error = blankError(type.prototype);
  const isKits = isKitError(error);
  const checked = isKits && !foreign;
  const ignored = {};
  function define(key: string, value: unknown): void {
    const enumerable = !/^(name|message|stack|cause|errors)$/.test(key) &&
      !(isKits && UNLISTED_FIELDS.has(key));
    Object.defineProperty(error, key, { value, enumerable, writable: true, configurable: true });
  }
  for (const [key, value] of Object.entries(fields)) {
    const isText = key === "name" || key === "message" || key === "stack";
    if (
      (isText && typeof value !== "string") || isMethod(error, key) ||
      (checked && FIELD_RULES.has(key) && !isValidField(key, value))
    ) {
      put(ignored, key, value);
    } else if (key !== "name" || value !== error.name) define(key, value);
  }
  if (Object.keys(ignored).length > 0) define("ignored", ignored);
  if (foreign) hide(error, FOREIGN, true);
  return error;
}

function isMethod(error: object, key: string): boolean {
  for (let owner = error; owner; owner = Object.getPrototypeOf(owner)) {
    if (typeof Object.getOwnPropertyDescriptor(owner, key)?.value === "function") return true;
  }
  return false;
}
