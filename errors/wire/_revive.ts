// Makes errors from data that may have come from anywhere.
import { FOREIGN } from "../../internal/values/brand.ts";
import { put, setHidden } from "../../internal/values/markers.ts";
import { blankError } from "../_base.ts";
import { FIELD_RULES, isValidField, UNLISTED_FIELDS } from "../_fields.ts";
import { isKitError } from "../_guards.ts";
import { codeOfClass, nameOfClass } from "../_identity.ts";
import { KitError } from "../kit_error.ts";
import type { ErrorClass } from "../options.ts";

/** The class with this name. If several have it, the one that also has the code. */
export function classNamed(
  classes: readonly ErrorClass[],
  name: unknown,
  code: unknown,
): ErrorClass | undefined {
  if (typeof name !== "string") return undefined;
  for (const nameOf of [nameOfClass, (type: ErrorClass) => type.name]) {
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
  if (foreign) setHidden(error, FOREIGN, true);
  return error;
}

function isMethod(error: object, key: string): boolean {
  for (let owner = error; owner; owner = Object.getPrototypeOf(owner)) {
    if (typeof Object.getOwnPropertyDescriptor(owner, key)?.value === "function") return true;
  }
  return false;
}
