// Copies values into JSON-safe data, and notes what JSON alone would forget about them.
import { isError, tagOf } from "../../txt/_types.ts";
import { hasKitFields, peek } from "../_brand.ts";
import { FIELD_RULES } from "../_fields.ts";
import { messageOf } from "../_message.ts";
import { CIRCULAR, put, read, REDACTED, thrown, TRUNCATED } from "../values/_markers.ts";
import { LOG_VALUE, resolve } from "../values/_resolve.ts";
import type { IsSensitive } from "../values/_sensitive.ts";
import type { SerializedError } from "./serialize.ts";

// JSON.stringify itself overflows the stack a few thousand levels down.
const MAX_DEPTH = 256;
// Shared references multiply: 40 objects can stand for a trillion values.
const MAX_VALUES = 1_000_000;

export type Path = (string | number)[];

/** The built-in kinds that `deserialize` makes again. */
export const REVIVED_KINDS = ["Date", "RegExp", "URL", "Map", "Set", "Uint8Array"] as const;

/** What a value was before it became JSON. These names are part of the stored format. */
export type Kind =
  | typeof REVIVED_KINDS[number]
  | "bigint"
  | "number"
  | "undefined"
  | "Error"
  | "ForeignError"
  | "Object";

export interface CopyOptions {
  /** Receives the path and kind of each value that needs more than JSON to be read back. */
  notes?: [Path, Kind][];
  /** Hides the values of these keys. */
  isSensitive?: IsSensitive;
  /** Writes an error as its message alone. */
  messagesOnly?: boolean;
}

/** Whether data is read as an error without a note, where an error is to be expected. */
export function looksLikeError(data: unknown): boolean {
  return typeof peek(data, "name") === "string" && typeof peek(data, "message") === "string";
}

/** Where a value sits: where an error is expected, where a list of them is, or elsewhere. */
export type Slot = "error" | "errors" | "other";

export function slotOf(key: string | number, parentIsError: boolean, parent: Slot): Slot {
  if (parentIsError) return key === "cause" ? "error" : key === "errors" ? "errors" : "other";
  return parent === "errors" && typeof key === "number" ? "error" : "other";
}

export function toJsonSafe(
  root: unknown,
  { notes, isSensitive, messagesOnly }: CopyOptions = {},
): unknown {
  const path: Path = [];
  const ancestors: unknown[] = [];
  let budget = MAX_VALUES;
  const note = (kind: Kind) => notes?.push([[...path], kind]);

  function copy(value: unknown, slot: Slot): unknown {
    if (typeof value === "object" && value !== null) {
      if (ancestors.includes(value)) return CIRCULAR;
      if (path.length > MAX_DEPTH) return TRUNCATED;
      ancestors.push(value);
      try {
        return copyObject(value, slot);
      } catch (error) {
        return thrown(error);
      } finally {
        ancestors.pop();
      }
    }
    if (typeof value === "function" || typeof value === "symbol") return undefined;
    if (value === undefined) note("undefined");
    else if (typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value))) {
      note(typeof value as Kind);
      return String(value);
    } else if (Object.is(value, -0)) {
      note("number");
      return "-0";
    }
    return value;
  }

  function copyObject(source: object, slot: Slot): unknown {
    const error = isError(source);
    if (error && messagesOnly) return messageOf(source);
    // Bytes get a wider budget than values: one string holds them all.
    let value = resolve(source, tagOf(source) === "Uint8Array" ? 2 ** 27 : budget, isSensitive);
    const kind = notes && kindOf(source, value, slot);
    if (kind) note(kind);
    if (kind === "Map" && !isSensitive && !keepsOrder(source as Map<unknown, unknown>)) {
      value = [...source as Map<unknown, unknown>];
    }
    if (typeof value !== "object" || value === null) return copy(value, "other");

    const member = (key: string | number) => {
      const item = read(value, key);
      if (item === undefined && error) return undefined;
      if (item !== undefined && typeof key === "string" && isSensitive?.(key)) return REDACTED;
      path.push(key);
      const result = copy(item, slotOf(key, error, slot));
      path.pop();
      return result;
    };
    if (Array.isArray(value)) {
      const items = [];
      for (let i = 0; i < value.length; i++) {
        if (budget-- <= 0) return [...items, TRUNCATED];
        items.push(member(i) ?? null);
      }
      return items;
    }
    const result = {};
    for (const key of Object.keys(value)) {
      if (budget-- <= 0) return { ...result, [TRUNCATED]: TRUNCATED };
      const item = member(key);
      if (item !== undefined) put(result, key, item);
    }
    return result;
  }

  return copy(root, "error");
}

/** An object would move integer keys to the front and leave `undefined` out, where pairs do not. */
function keepsOrder(map: Map<unknown, unknown>): boolean {
  for (const [key, value] of map) {
    if (value === undefined || (typeof key === "string" && /^\d+$/.test(key))) return false;
  }
  return true;
}

function kindOf(source: object, value: unknown, slot: Slot): Kind | undefined {
  const assumed = slot === "error" && looksLikeError(value);
  if (!(LOG_VALUE in source)) {
    if (isError(source)) {
      // Unmarked, a library's `status: 401` would come back as a status of ours.
      const misleading = !hasKitFields(source) &&
        Object.keys(source).some((key) => FIELD_RULES.has(key));
      return misleading ? "ForeignError" : assumed ? undefined : "Error";
    }
    const tag = tagOf(source) as typeof REVIVED_KINDS[number];
    if (REVIVED_KINDS.includes(tag)) return tag;
  }
  return assumed ? "Object" : undefined;
}

/** An error's serialized form. */
export function toWire(error: Error, isSensitive?: IsSensitive): SerializedError {
  const notes: [Path, Kind][] = [];
  let data = toJsonSafe(error, { notes, isSensitive }) as SerializedError;
  // A `[logValue]` method can make anything of an error, and the result must still read as one.
  if (typeof data !== "object" || data === null || Array.isArray(data)) {
    return { name: "Error", message: typeof data === "string" ? data : "" };
  }
  if (Object.keys(data).some(isTypesKey)) data = renameTypesKeys(data, (key) => "$" + key);
  if (notes.length > 0) data.$types = notes;
  return data;
}

function isTypesKey(key: string): boolean {
  return /^\$+types$/.test(key);
}

/** An error's own `$types` field is stored as `$$types`, and so on. */
export function renameTypesKeys<T extends object>(data: T, rename: (key: string) => string): T {
  return Object.fromEntries(
    Object.entries(data).map(([key, value]) => [isTypesKey(key) ? rename(key) : key, value]),
  ) as T;
}
