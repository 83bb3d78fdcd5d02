// Gathering a record's fields. Their values are still the caller's own here.
import { isObject } from "../internal/options/rules.ts";
import { isError } from "../internal/values/kinds.ts";
import { put, read, thrown } from "../internal/values/markers.ts";
import { isPlain, resolve } from "../internal/values/resolve.ts";
import { type Bound, snapshot } from "./encoding/_line.ts";
import type { Rules } from "./encoding/_value_writer.ts";
import type { Fields } from "./types.ts";

/** Reads whatever was passed as fields. A value that has no fields of its own goes under `key`. */
export function toFields(input: unknown, rules: Rules, key = "value"): Fields | undefined {
  if (input === undefined || input === null) return undefined;
  if (typeof input !== "object") return { [key]: input };
  try {
    if (isPlain(input)) return input as Fields;
    if (isError(input)) return { error: input };
    const value = resolve(input, rules.maxBytes, rules.redaction);
    return isObject(value) && !Array.isArray(value) ? value : { [key]: value };
  } catch (error) {
    return { [key]: thrown(error) };
  }
}

/** A new object with the keys of both. The later value wins, and keeps the earlier place. */
export function merge(earlier: Fields | undefined, later: Fields | undefined): Fields {
  try {
    return earlier ? { ...earlier, ...later } : { ...later };
  } catch {
    const merged = {};
    for (const source of [earlier ?? {}, later ?? {}]) {
      for (const key of Object.keys(source)) put(merged, key, read(source, key));
    }
    return merged;
  }
}

/** Merges `later` into `earlier`, under a path of groups. A group without fields is not made. */
export function mergeUnder(
  earlier: Fields | undefined,
  groups: readonly string[],
  later: Fields | undefined,
): Fields {
  if (groups.length === 0 || !later || Object.keys(later).length === 0) {
    return merge(earlier, later);
  }
  const [key, ...rest] = groups;
  const existing = earlier?.[key];
  const group = isObject(existing) && isPlain(existing) ? existing : undefined;
  return merge(earlier, { [key]: mergeUnder(group, rest, later) });
}

/**
 * Adds to a logger's bound fields, as a copy that later changes to the caller's objects cannot
 * reach.
 */
export function bind(
  input: unknown,
  rules: Rules,
  parent?: Bound,
  groups: readonly string[] = [],
): Bound {
  let fields = merge(undefined, toFields(input, rules));
  for (const key in fields) {
    if (isObject(fields[key])) put(fields, key, snapshot(fields[key], rules));
  }
  if (parent || groups.length > 0) fields = mergeUnder(parent?.fields, groups, fields);
  return { fields, used: false, bytes: undefined };
}

export function sharesKey(a: Fields, b: Fields): boolean {
  // An inherited name such as `toString` counts too, which only costs it the slower way.
  for (const key in a) if (key in b) return true;
  return false;
}
