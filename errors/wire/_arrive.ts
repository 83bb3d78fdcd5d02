// Makes a KitError again of what Workers RPC has delivered: a plain error with the same fields.
import { DEFAULTS, RPC_IDENTITY, rpcIdentityOf } from "../../internal/values/brand.ts";
import { isError } from "../../internal/values/kinds.ts";
import { put, read } from "../../internal/values/markers.ts";
import { messageOf, peek } from "../../internal/values/peek.ts";
import { isKitError } from "../_guards.ts";
import { arrivedAs } from "../_identity.ts";
import { KitError } from "../kit_error.ts";
import type { ErrorClass } from "../options.ts";
import { classNamed, revive } from "./_revive.ts";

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
