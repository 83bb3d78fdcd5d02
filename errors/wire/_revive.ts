// Makes errors from data that may have come from anywhere.
import {
  DEFAULTS,
  FOREIGN,
  isError,
  RPC_IDENTITY,
  rpcIdentityOf,
} from "../../internal/values/brand.ts";
import { put, read, setHidden } from "../../internal/values/markers.ts";
import { messageOf, peek } from "../../internal/values/peek.ts";
import { blankError } from "../_base.ts";
import { FIELD_RULES, isValidField, UNLISTED_FIELDS } from "../_fields.ts";
import { arrivedAs, codeOfClass, nameOfClass } from "../_identity.ts";
import { isKitError, KitError } from "../kit_error.ts";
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

// Makes a KitError again of what Workers RPC has delivered: a plain error with the same fields.

const MAX_DEPTH = 256;

/** An error with each layer that has arrived made one of the classes, or else a KitError. */
export function arrive(root: Error, classes: readonly ErrorClass[]): Error {
  const made = new Map<unknown, unknown>();

  function layer(error: unknown, isRemote: boolean, depth: number): unknown {
    if (!isError(error) || depth > MAX_DEPTH) return error;
    if (!made.has(error)) {
      made.set(error, error); // a cycle leads back to the original
      made.set(error, convert(error, isRemote || peek(error, "remote") === true, depth));
    }
    return made.get(error);
  }

  function convert(error: Error, isRemote: boolean, depth: number): Error {
    const inner = (value: unknown) => layer(value, isRemote, depth + 1);
    if (isKitError(error)) {
      const cause = inner(error.cause);
      return cause === error.cause ? error : error.with({ cause });
    }
    const hasIdentity = rpcIdentityOf(error) !== undefined;
    if (!hasIdentity && !isRemote) return error;
    let fields: Record<string, unknown> = { name: read(error, "name") };
    for (const key of Object.getOwnPropertyNames(error)) {
      if (key !== RPC_IDENTITY) put(fields, key, read(error, key));
    }
    // Without an identity, only a name that the caller has listed tells it from another library's.
    const all = [...classes, KitError];
    if (!hasIdentity) fields = unflattened(fields, all) ?? fields;
    const type = classNamed(all, fields.name, fields.code) ??
      all.find((type) => arrivedAs(error, type));
    if (type === undefined) return error;
    if ("cause" in fields) fields.cause = inner(fields.cause);
    if (Array.isArray(fields.errors)) fields.errors = fields.errors.map(inner);
    return revive(type, fields);
  }

  return layer(root, false, 0) as Error;
}

/** An error that matches a class, with that class's methods and `params`. */
export function asInstance(error: Error, type: ErrorClass): Error {
  return arrivedAs(error, type) ? arrive(error, [type]) : error;
}

/**
 * The fields of an error of which only `Name: message` has crossed. Its class supplies the rest. The
 * options that were lost may have hidden the message, so it stays hidden.
 */
function unflattened(
  fields: Record<string, unknown>,
  classes: readonly ErrorClass[],
): Record<string, unknown> | undefined {
  const [, name, message] = /^([\w$]+): (.*)$/s.exec(messageOf(fields)) ?? [];
  const type = fields.name === "Error" ? classNamed(classes, name, undefined) : undefined;
  return type && { ...peek(type, DEFAULTS) as object, ...fields, name, message, expose: false };
}
