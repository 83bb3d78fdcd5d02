// The error that a record is about, for all that treat it specially.
import { isError, speaksForKit } from "../values/brand.ts";
import { setHidden } from "../values/markers.ts";
import { looksLikeError, peek } from "../values/peek.ts";

type Data = Record<string, unknown>;

interface FoundError {
  error: Data & { name: string; message: string };
  /** The keys that lead to it. */
  path: string[];
  /** The fields, or the group, that it is one of. */
  among: Data;
}

/** Finds the error under `error` or `err`, at the top or inside a logger's groups. */
export function findError(fields: Data, depth = 8): FoundError | undefined {
  const { error, err } = fields;
  if (error !== undefined || err !== undefined) {
    const key = looksLikeError(error) ? "error" : looksLikeError(err) ? "err" : undefined;
    if (key) return { error: fields[key] as FoundError["error"], path: [key], among: fields };
  }
  if (depth === 0) return undefined;
  for (const key in fields) {
    const group = fields[key];
    if (typeof group !== "object" || group === null || Array.isArray(group)) continue;
    const found = findError(group as Data, depth - 1);
    if (found) return { ...found, path: [key, ...found.path] };
  }
  return undefined;
}

/** A copy of some fields with another value at a path. `undefined` leaves out an emptied group too. */
export function replacing(fields: Data, [key, ...deeper]: string[], value: unknown): Data {
  if (deeper.length > 0) {
    value = replacing(fields[key] as Data, deeper, value);
    if (Object.keys(value as Data).length === 0) value = undefined;
  }
  const pairs = Object.entries({ ...fields, [key]: value });
  return Object.fromEntries(pairs.filter(([, value]) => value !== undefined));
}

// In a record, every error is plain data. But another library's `status: 401` tells what a server
// said to us, and must not be summarized as what we answered. So its data has `foreign: true`.

/** The options of the kit's errors whose names other libraries use too. */
const SHARED_NAMES = [
  "status",
  "category",
  "retryable",
  "retryAfter",
  "context",
  "details",
  "tags",
  "labels",
  "requestId",
  "timestamp",
  "duration",
  "foreign",
];

/**
 * Whether an object is another library's error, or is a cause that is no kit error.
 *
 * @param value What `resolve` has made of it.
 */
export function isOthers(value: object, source: object, key: unknown, parent: unknown): boolean {
  if (value === source && key !== "error" && key !== "cause") return false;
  return isForeign(source) || (isError(source) || isError(parent)) && !speaksForKit(source);
}

/** Whether such an error has a field that could be taken for one of the kit's. */
export function mayBeMisread(fields: Record<string, unknown>): boolean {
  for (const name in fields) {
    if (SHARED_NAMES.includes(name) && fields[name] !== undefined) return true;
  }
  return false;
}

export function markAsForeign(copy: Record<string, unknown>): void {
  // With nothing that could be misread, the mark would only lengthen every line.
  if (mayBeMisread(copy)) copy.foreign = true;
  else setHidden(copy, "foreign", true);
}

export function isForeign(data: unknown): boolean {
  return peek(data, "foreign") === true;
}

export type LoggedError = Data & { name: string; message: string };

/** An error is known by its shape. A person has a name and a message too, so it takes more. */
export function isLoggedError(value: unknown, key: string): value is LoggedError {
  if (!looksLikeError(value)) return false;
  const { name, stack } = value as LoggedError;
  return typeof stack === "string" || /err(or)?$/i.test(key) || name.endsWith("Error");
}
