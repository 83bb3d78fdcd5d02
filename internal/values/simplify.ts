// How objects that JSON has no form for are written. `serialize` and the logger both walk values
// through this one step, so they cannot disagree.
import { LOOKAHEAD } from "../secrets/mask.ts";
import { binary } from "../text/encoding.ts";
import { isoTime } from "../time.ts";
import { fieldNamesOf, isError, RPC_IDENTITY, rpcIdentityOf } from "./brand.ts";
import { digitsOfLong, type ForLog, summaryOfDom } from "./foreign.ts";
import { put, read, REDACTED, TRUNCATED } from "./markers.ts";
import { tagOf } from "./peek.ts";

/**
 * Turns a built-in object or an error into a string, an array or a plain object, one level deep.
 * Anything else is returned as it is.
 *
 * @param budget The most entries or bytes to read, or for a log, the bytes that there is room for.
 * A longer value is cut and marked.
 */
export function simplify(value: object, budget: number, forLog?: ForLog): unknown {
  if (!isError(value)) return simplifyBuiltIn(value, budget, forLog);
  const fields = errorFields(value);
  if (forLog) {
    try {
      forLog.error(value, fields);
    } catch {
      // A getter threw. The walk marks it, and the rest of the error is still worth having.
    }
  }
  return fields;
}

function simplifyBuiltIn(value: object, budget: number, forLog?: ForLog): unknown {
  const url = (href: string) =>
    forLog ? forLog.url(href, budget) + (href.length > budget ? TRUNCATED : "") : href;
  const base64 = (bytes: Uint8Array) => {
    // Anyone can decode it, so it must not hold what would be hidden as text.
    const text = binary(bytes.subarray(0, budget + LOOKAHEAD));
    return btoa(forLog ? forLog.bytes(text, budget) : text.slice(0, budget)) +
      (bytes.length > budget ? TRUNCATED : "");
  };
  const tag = tagOf(value);
  switch (tag) {
    case "Date":
      // A subclass may write its time in a zone of its own.
      return value.constructor === Date && (value as Date).getTime() >= 0
        ? isoTime((value as Date).getTime())
        : (value as Date).toJSON() ?? "Invalid Date";
    case "RegExp":
      return String(value);
    case "URL":
      return url((value as URL).href);
    case "Request":
      return { method: (value as Request).method, url: url((value as Request).url) };
    case "Response":
      return { status: (value as Response).status, url: url((value as Response).url) || undefined };
    case "File":
    case "Blob": {
      const { name, size, type } = value as File;
      return { name, size, type };
    }
    case "Set":
      return take(value as Set<unknown>, budget, TRUNCATED, forLog && itemBytes);
    case "Map":
    case "Headers":
    case "URLSearchParams":
    case "FormData":
      return fromPairs(
        take(value as Iterable<Pair>, budget, [TRUNCATED, TRUNCATED], forLog && pairBytes()),
      );
    case "ArrayBuffer":
    case "SharedArrayBuffer":
      return base64(new Uint8Array(value as ArrayBuffer));
    case "String":
    case "Number":
    case "Boolean":
    case "BigInt":
      return value.valueOf();
  }
  if (!ArrayBuffer.isView(value)) return digitsOfLong(value) ?? summaryOfDom(value) ?? value;
  return tag === "Uint8Array" || tag === "DataView"
    ? base64(new Uint8Array(value.buffer, value.byteOffset, value.byteLength))
    : take(value as Int32Array, budget, TRUNCATED as unknown, forLog && itemBytes);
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
  for (const key of fieldNamesOf(error)) {
    if (key === "cause" || key === "errors" || key === "stack") continue;
    if (key !== RPC_IDENTITY || !rpcIdentityOf(error)) put(fields, key, read(error, key));
  }
  if (fields.name === "SuppressedError") {
    fields.error = read(error, "error");
    fields.suppressed = read(error, "suppressed");
  }
  if ("cause" in error) fields.cause = read(error, "cause");
  if ("errors" in error) fields.errors = read(error, "errors");
  return fields;
}

type Pair = [key: unknown, value: unknown];

/** The items until their cost has used up the budget, and then a marker if there are more. */
function take<T>(items: Iterable<T>, budget: number, marker: T, cost = (_: T) => 1): T[] {
  const taken: T[] = [];
  for (const item of items) {
    taken.push(budget > 0 ? item : marker);
    if (budget <= 0) break;
    budget -= cost(item);
  }
  return taken;
}

/** The fewest bytes that an item takes in a line of JSON: a digit and a comma. */
const itemBytes = () => 2;

/**
 * The same for each pair of one collection. Counting a pair as one byte would build an object of
 * ten times more keys than a record can hold, which takes a second.
 */
function pairBytes(): (pair: Pair) => number {
  const seen = new Set<string>();
  return ([key, value]) => {
    if (typeof key !== "string") return "[0,0],".length;
    // A value that is left out takes no room, and a name that is repeated is written once.
    if (/^(undefined|function|symbol)$/.test(typeof value) || seen.has(key)) return 1;
    seen.add(key);
    return Math.min(key.length, REDACTED.length) + '"":0,'.length; // a long key may be masked
  };
}

function fromPairs(pairs: Pair[]): object {
  if (pairs.some(([key]) => typeof key !== "string")) return pairs;
  const object: Record<string, unknown> = {};
  // A query or a header may repeat a name, and then every value is kept.
  const repeated = new Map<string, unknown[]>();
  for (const [key, value] of pairs as [string, unknown][]) {
    if (!Object.hasOwn(object, key)) put(object, key, value);
    else if (!repeated.get(key)?.push(value)) repeated.set(key, [object[key], value]);
  }
  for (const [key, all] of repeated) put(object, key, all);
  return object;
}
