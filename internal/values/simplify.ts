// How objects that JSON has no form for are written. `serialize` and the logger both walk values
// through this one step, so they cannot disagree.
import { type IsSensitive, maskUrl } from "../secrets/keys.ts";
import { binary } from "../text/binary.ts";
import { isError, tagOf } from "./kinds.ts";
import { put, read, REDACTED, TRUNCATED } from "./markers.ts";

/**
 * Turns a built-in object or an error into a string, an array or a plain object, one level deep.
 * Anything else is returned as it is.
 *
 * @param budget The most entries or bytes to read. A longer value is cut and marked.
 * @param isSensitive Masks what a walker cannot see as a key: parts of URLs, and pairs.
 */
export function simplify(value: object, budget: number, isSensitive?: IsSensitive): unknown {
  return isError(value) ? errorFields(value) : simplifyBuiltIn(value, budget, isSensitive);
}

function simplifyBuiltIn(value: object, budget: number, isSensitive?: IsSensitive): unknown {
  const url = (href: string) => isSensitive ? maskUrl(href, budget, isSensitive) : href;
  const tag = tagOf(value);
  switch (tag) {
    case "Date":
      return (value as Date).toJSON() ?? "Invalid Date";
    case "RegExp":
      return String(value);
    case "URL":
      return url((value as URL).href);
    case "Request":
      return { method: (value as Request).method, url: url((value as Request).url) };
    case "Response":
      return { status: (value as Response).status, url: url((value as Response).url) || undefined };
    case "Set":
      return take(value as Set<unknown>, budget, TRUNCATED);
    case "Map":
    case "Headers":
    case "URLSearchParams":
    case "FormData":
      return fromPairs(
        take(value as Map<unknown, unknown>, budget, [TRUNCATED, TRUNCATED]),
        isSensitive,
      );
    case "ArrayBuffer":
    case "SharedArrayBuffer":
      return base64(new Uint8Array(value as ArrayBuffer), budget);
    case "String":
    case "Number":
    case "Boolean":
    case "BigInt":
      return value.valueOf();
  }
  if (!ArrayBuffer.isView(value)) return value;
  return tag === "Uint8Array" || tag === "DataView"
    ? base64(new Uint8Array(value.buffer, value.byteOffset, value.byteLength), budget)
    : take(value as Int32Array, budget, TRUNCATED as unknown);
}

/** An error's name, message, stack, own fields, cause and members, in that order. */
function errorFields(error: Error): Record<string, unknown> {
  let fields: Record<string, unknown>;
  try {
    // By name, which is several times faster than through `read`.
    fields = { name: error.name, message: error.message, stack: error.stack || undefined };
  } catch {
    const stack = read(error, "stack") || undefined;
    fields = { name: read(error, "name"), message: read(error, "message"), stack };
  }
  for (const key of Object.keys(error)) {
    if (key !== "cause" && key !== "errors" && key !== "stack") put(fields, key, read(error, key));
  }
  if (fields.name === "SuppressedError") {
    fields.error = read(error, "error");
    fields.suppressed = read(error, "suppressed");
  }
  if ("cause" in error) fields.cause = read(error, "cause");
  if ("errors" in error) fields.errors = read(error, "errors");
  return fields;
}

function take<T>(items: Iterable<T>, budget: number, marker: T): T[] {
  const taken: T[] = [];
  for (const item of items) {
    if (taken.length >= budget) return [...taken, marker];
    taken.push(item);
  }
  return taken;
}

function fromPairs(pairs: [unknown, unknown][], isSensitive?: IsSensitive): object {
  if (pairs.some(([key]) => typeof key !== "string")) {
    return pairs.map((
      [key, value],
    ) => [key, typeof key === "string" && isSensitive?.(key) ? REDACTED : value]);
  }
  // A query or a header may repeat a name, and then every value is kept.
  const values = new Map<unknown, unknown[]>();
  for (const [key, value] of pairs) values.get(key)?.push(value) ?? values.set(key, [value]);
  return Object.fromEntries([...values].map(([key, all]) => [key, all.length > 1 ? all : all[0]]));
}

function base64(bytes: Uint8Array, budget: number): string {
  return btoa(binary(bytes.subarray(0, budget))) + (bytes.length > budget ? TRUNCATED : "");
}
