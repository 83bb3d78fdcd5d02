// Copies values into JSON-safe data, and notes what JSON alone would forget about them.
import { maskedKey } from "../../internal/secrets/mask.ts";
import { fieldNamesOf, isError, speaksForKit } from "../../internal/values/brand.ts";
import type { ForLog } from "../../internal/values/foreign.ts";
import { CIRCULAR, put, read, REDACTED, thrown, TRUNCATED } from "../../internal/values/markers.ts";
import { looksLikeError, messageOf, tagOf } from "../../internal/values/peek.ts";
import { isPlain, isPlainArray, LOG_VALUE, resolve } from "../../internal/values/resolve.ts";
import { FIELD_RULES } from "../_fields.ts";
import type { SerializedError } from "./types.ts";

// JSON.stringify itself overflows the stack a few thousand levels down.
const MAX_DEPTH = 256;
// Shared references multiply: 40 objects can stand for a trillion values.
const MAX_VALUES = 1_000_000;

export type Path = (string | number)[];

/** The built-in kinds that `deserialize` makes again. */
const REVIVED_KINDS = ["Date", "RegExp", "URL", "Map", "Set", "Uint8Array"] as const;

/** What a value was before it became JSON. These names are part of the stored format. */
export type Kind =
  | typeof REVIVED_KINDS[number]
  | "bigint"
  | "number"
  | "undefined"
  | "Error"
  | "ForeignError"
  | "Object";

/** Hides secrets in a copy, as a log does. It is passed in, so that `serialize` does not bundle that. */
export interface Hider {
  readonly forLog: ForLog;
  /** What to write for a string or a number. */
  scalar(value: unknown): unknown;
  key(key: string): string;
  member(key: string, value: unknown, owner: object, ownerKey?: string | number): unknown;
  /** @param where The array's key, and what has it. */
  hidesItem(
    array: unknown[],
    index: number,
    previous: unknown,
    item: unknown,
    where: { key: string | number; parent: { source: unknown } },
  ): boolean;
}

export interface CopyOptions {
  /** Receives the path and kind of each value that needs more than JSON to be read back. */
  notes?: [Path, Kind][];
  hider?: Hider;
  /** The most values to copy. */
  budget?: number;
  /** Writes an error as its message alone. */
  messagesOnly?: boolean;
}

/** Where a value sits: where an error is expected, where a list of them is, or elsewhere. */
export type Slot = "error" | "errors" | "other";

export function slotOf(key: string | number, parentIsError: boolean, parent: Slot): Slot {
  if (parentIsError) return key === "cause" ? "error" : key === "errors" ? "errors" : "other";
  return parent === "errors" && typeof key === "number" ? "error" : "other";
}

export function toJsonSafe(root: unknown, options: CopyOptions = {}): unknown {
  return new Copier(options).copy(root, "error");
}

/** Whether JSON keeps a value exactly. Most are such, and need neither a path nor a note. */
function isExact(value: unknown): boolean {
  return typeof value === "string" || typeof value === "boolean" || value === null ||
    (Number.isFinite(value) && !Object.is(value, -0));
}

class Copier {
  readonly #options: CopyOptions;
  readonly #path: Path = [];
  readonly #ancestors: unknown[] = [];
  #budget: number;

  constructor(options: CopyOptions) {
    this.#options = options;
    this.#budget = options.budget ?? MAX_VALUES;
  }

  copy(value: unknown, slot: Slot): unknown {
    if (typeof value === "object" && value !== null) {
      if (this.#ancestors.includes(value)) return CIRCULAR;
      if (this.#path.length > MAX_DEPTH) return TRUNCATED;
      this.#ancestors.push(value);
      try {
        return this.#object(value, slot);
      } catch (error) {
        return this.copy(thrown(error), "other");
      } finally {
        this.#ancestors.pop();
      }
    }
    if (isExact(value)) return this.#masked(value);
    if (typeof value === "function" || typeof value === "symbol") return undefined;
    this.#note(typeof value as Kind);
    return value === undefined ? value : Object.is(value, -0) ? "-0" : String(value);
  }

  #masked(value: unknown): unknown {
    return this.#options.hider ? this.#options.hider.scalar(value) : value;
  }

  #note(kind: Kind): void {
    this.#options.notes?.push([[...this.#path], kind]);
  }

  #object(source: object, slot: Slot): unknown {
    if (slot !== "error" && (Array.isArray(source) ? isPlainArray(source) : isPlain(source))) {
      return this.#members(source, false, slot);
    }
    const { notes, hider, messagesOnly } = this.#options;
    const error = isError(source);
    if (error && messagesOnly) return this.#masked(messageOf(source));
    // Bytes get a wider budget than values: one string holds them all.
    const budget = ArrayBuffer.isView(source) && tagOf(source) === "Uint8Array"
      ? 2 ** 27
      : this.#budget;
    let value = resolve(source, budget, hider?.forLog);
    const kind = notes && kindOf(source, value, slot);
    if (kind) this.#note(kind);
    if (kind === "Map" && !hider && !keepsOrder(source as Map<unknown, unknown>)) {
      value = [...source as Map<unknown, unknown>];
    }
    if (typeof value !== "object" || value === null) return this.copy(value, "other");
    return this.#members(value, error, slot);
  }

  #members(value: object, error: boolean, slot: Slot): unknown {
    const { hider } = this.#options;
    if (Array.isArray(value)) {
      const items = [];
      const where = { key: this.#path.at(-1) ?? "", parent: { source: this.#ancestors.at(-2) } };
      for (let i = 0, previous; i < value.length; i++) {
        if (this.#budget-- <= 0) return [...items, TRUNCATED];
        const item = read(value, i);
        const hidden = hider?.hidesItem(value, i, previous, item, where);
        previous = item;
        items.push(hidden ? REDACTED : this.#member(i, item, error, slot) ?? null);
      }
      return items;
    }
    const result = {};
    let renamed = 0;
    for (const key of Object.keys(value)) {
      if (this.#budget-- <= 0) return { ...result, [TRUNCATED]: TRUNCATED };
      let name = hider ? hider.key(key) : key;
      if (name !== key) name = maskedKey(name, ++renamed);
      let item = read(value, key);
      if (hider && item !== undefined) item = hider.member(key, item, value, this.#path.at(-1));
      item = this.#member(name, item, error, slot);
      if (item !== undefined) put(result, name, item);
    }
    return result;
  }

  #member(key: string | number, item: unknown, error: boolean, slot: Slot): unknown {
    if (item === undefined && error) return undefined;
    if (isExact(item)) return this.#masked(item);
    this.#path.push(key);
    const result = this.copy(item, slotOf(key, error, slot));
    this.#path.pop();
    return result;
  }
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
      const misleading = !speaksForKit(source) &&
        fieldNamesOf(source).some((key) => FIELD_RULES.has(key));
      return misleading ? "ForeignError" : assumed ? undefined : "Error";
    }
    const tag = tagOf(source) as typeof REVIVED_KINDS[number];
    if (REVIVED_KINDS.includes(tag)) return tag;
  }
  return assumed ? "Object" : undefined;
}

/** An error's serialized form. */
export function toWire(
  error: Error,
  copy: (error: Error, options: CopyOptions) => unknown = toJsonSafe,
): SerializedError {
  const notes: [Path, Kind][] = [];
  let data = copy(error, { notes }) as SerializedError;
  // A `[logValue]` method can make anything of an error, and the result must still read as one.
  if (typeof data !== "object" || data === null || Array.isArray(data)) {
    return { name: "Error", message: typeof data === "string" ? data : "" };
  }
  if (Object.keys(data).some(isTypesKey)) data = renameTypesKeys(data, (key) => "$" + key);
  if (notes.length > 0) data.$types = notes;
  return data;
}

function isTypesKey(key: string): boolean {
  return key[0] === "$" && /^\$+types$/.test(key);
}

/** An error's own `$types` field is stored as `$$types`, and so on. */
export function renameTypesKeys<T extends object>(data: T, rename: (key: string) => string): T {
  return Object.fromEntries(
    Object.entries(data).map(([key, value]) => [isTypesKey(key) ? rename(key) : key, value]),
  ) as T;
}
