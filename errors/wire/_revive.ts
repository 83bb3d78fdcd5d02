// Makes errors from data that may have come from anywhere.
import { FOREIGN } from "../../internal/values/brand.ts";
import { hide, put } from "../../internal/values/markers.ts";
import { blankError } from "../_base.ts";
import { FIELD_RULES, isValidField } from "../_fields.ts";
import { isKitError } from "../_guards.ts";
import { codeOfClass } from "../chain/_search.ts";
import type { ErrorClass } from "../chain/find.ts";
import { KitError } from "../kit_error.ts";

/** The class with this name. If several have it, the one that also has the code. */
export function classNamed(
  classes: readonly ErrorClass[],
  name: unknown,
  code: unknown,
): ErrorClass | undefined {
  const named = classes.filter((type) =>
    type.name === name || type.prototype.name === name && Object.hasOwn(type.prototype, "name")
  );
  return named.find((type) => codeOfClass(type) === code) ?? named[0];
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
  const checked = isKitError(error) && !foreign;
  const ignored = {};
  for (const [key, value] of Object.entries(fields)) {
    const isText = key === "name" || key === "message" || key === "stack";
    if (
      (isText && typeof value !== "string") || isMethod(error, key) ||
      (checked && FIELD_RULES.has(key) && !isValidField(key, value))
    ) {
      put(ignored, key, value);
    } else if (key !== "name" || value !== error.name) {
      const enumerable = !isText && key !== "cause" && key !== "errors";
      Object.defineProperty(error, key, { value, enumerable, writable: true, configurable: true });
    }
  }
  if (Object.keys(ignored).length > 0) put(error, "ignored", ignored);
  if (foreign) hide(error, FOREIGN, true);
  return error;
}

function isMethod(error: object, key: string): boolean {
  for (let owner = error; owner; owner = Object.getPrototypeOf(owner)) {
    if (typeof Object.getOwnPropertyDescriptor(owner, key)?.value === "function") return true;
  }
  return false;
}
