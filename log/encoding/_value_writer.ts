// The value rules: any value in, redacted and bounded JSON out. This is their only implementation.
// A handler that wants `record.fields` gets these bytes, parsed.
import { CIRCULAR, read, REDACTED, thrown, TRUNCATED } from "../../errors/values/_markers.ts";
import { LOG_VALUE, resolve } from "../../errors/values/_resolve.ts";
import { followPaths, maskPatterns, type Paths, type Redaction } from "../_redaction.ts";
import { ByteWriter, type Packed } from "./_byte_writer.ts";
import { isReserved, writtenKey } from "./_reserved.ts";

/** A key as `,"key":`, with what is known about it. */
interface Key extends Packed {
  readonly sensitive: boolean;
  readonly reserved: boolean;
}

/** How one family of loggers writes values. */
export interface Rules extends Redaction {
  maxDepth: number;
  maxBytes: number;
  /** Programs log the same few keys over and over, so each is encoded and judged once. */
  keys: Map<string, Key>;
}

// The cache's bounds, for programs whose keys are data.
const MAX_CACHED_KEYS = 4096;
const MAX_CACHED_KEY_LENGTH = 128;

/** What a container keeps free for its marker and its closing bracket. */
const MARKER_ROOM = 32;

const COMMA = 0x2c;

export function makeRules(
  { isSensitive, paths, patterns }: Redaction,
  maxDepth: number,
  maxBytes: number,
): Rules {
  return { isSensitive, paths, patterns, maxDepth, maxBytes, keys: new Map() };
}

/** Whether an object is a literal with no say in how it is written, and so needs no `resolve`. */
export function isPlain(value: object): boolean {
  return Object.getPrototypeOf(value) === Object.prototype && !hasHook(value);
}

function hasHook(value: { [LOG_VALUE]?: unknown; toJSON?: unknown }): boolean {
  return value[LOG_VALUE] !== undefined || value.toJSON !== undefined;
}

/**
 * A record is first written whole, in the hope that it fits, and that pass stops as soon as it does
 * not. The second pass is `cutting`: each member gets three quarters of the room that is left, so
 * one huge value cannot push out the small ones after it.
 */
export class ValueWriter extends ByteWriter {
  rules!: Rules;
  /** The offset that the value being written must not pass. */
  limit = 0;
  cutting = false;
  overflowed = false;
  /** How many more members may be left out. They take time but no bytes, so they are counted too. */
  #patience = 0;
  readonly #ancestors: unknown[] = [];

  begin(rules: Rules, limit: number, cutting: boolean): void {
    this.rules = rules;
    this.length = 0;
    this.limit = this.#patience = limit;
    this.cutting = cutting;
    this.overflowed = false;
  }

  /** Writes a string, with the patterns hidden, cut to the limit. */
  text(text: string): void {
    const start = this.length;
    const room = Math.max(0, this.limit - start);
    const { patterns } = this.rules;
    const whole = text.length <= room;
    if (whole || this.cutting) {
      this.string(
        patterns ? maskPatterns(text, patterns, room) : whole ? text : text.slice(0, room),
      );
      if (whole && this.length <= this.limit) return;
      this.reopenString(start, this.limit - TRUNCATED.length - 1);
      this.ascii(TRUNCATED + '"');
    }
    this.overflowed = true;
  }

  /** Writes an object's members, each after a comma. False if they were cut short. */
  members(object: object, depth: number, paths: Paths, source: unknown = object): boolean {
    this.#ancestors[depth] = source;
    let complete = true;
    // `for…in` with this very test is the form in which engines read properties without a lookup.
    for (const name in object) {
      if (!Object.prototype.hasOwnProperty.call(object, name)) continue;
      let value;
      try {
        value = (object as Record<string, unknown>)[name];
      } catch (error) {
        value = thrown(error);
      }
      if (!this.#member(name, value, depth, paths)) {
        this.ascii(`,"${TRUNCATED}":"${TRUNCATED}"`);
        complete = false;
        break;
      }
    }
    this.#ancestors[depth] = undefined;
    return complete;
  }

  /** Ends a container whose members began at `start`: its first comma becomes the opening bracket. */
  enclose(start: number, open: number): void {
    if (this.length === start) this.byte(open);
    else this.bytes[start] = open;
    this.byte(open + 2); // `]` and `}` are two codes after `[` and `{`
  }

  #items(array: unknown[], depth: number, paths: Paths, source: unknown): void {
    this.#ancestors[depth] = source;
    for (let i = 0; i < array.length; i++) {
      if (!this.#member(i, read(array, i), depth, paths)) {
        this.ascii(`,"${TRUNCATED}"`);
        break;
      }
    }
    this.#ancestors[depth] = undefined;
  }

  /** Writes one member or item, or nothing and returns false if it does not fit. */
  #member(name: string | number, value: unknown, depth: number, paths: Paths): boolean {
    const { length: start, limit } = this;
    if (this.#patience < 0) return this.#giveUp(start);
    const rest = paths && followPaths(paths, `${name}`);
    let hidden = rest === true;
    if (typeof name === "number") {
      this.byte(COMMA);
    } else {
      // A key that is the marker itself, from a record logged again, must not appear twice.
      if (name.length > limit || (this.cutting && name === TRUNCATED)) return this.#giveUp(start);
      const key = this.#key(name);
      hidden ||= key.sensitive;
      this.packed(key.reserved && depth === 0 ? this.#key(writtenKey(name)) : key);
    }

    if (this.cutting) this.limit = start + (limit - MARKER_ROOM - start) * 0.75 | 0;
    if (hidden && !isLeftOut(value)) {
      this.string(REDACTED);
    } else if (!this.#value(value, depth + 1, rest as Paths)) {
      if (typeof name === "number") this.ascii("null");
      else {
        this.length = start;
        this.#patience--;
      }
    }
    const fits = this.length <= this.limit && (this.cutting || !this.overflowed);
    this.limit = limit;
    return fits || this.#giveUp(start);
  }

  #giveUp(start: number): false {
    this.length = start;
    this.overflowed = true;
    return false;
  }

  #key(name: string): Key {
    return this.rules.keys.get(name) ?? this.#newKey(name);
  }

  #newKey(name: string): Key {
    const { keys, isSensitive } = this.rules;
    const start = this.length;
    this.byte(COMMA);
    this.string(name);
    this.byte(0x3a);
    const { words, length } = this.pack(start);
    this.length = start;
    const key = {
      words,
      length,
      sensitive: isSensitive?.(name) ?? false,
      reserved: isReserved(name),
    };
    if (keys.size >= MAX_CACHED_KEYS) keys.clear();
    if (name.length <= MAX_CACHED_KEY_LENGTH) keys.set(name, key);
    return key;
  }

  /** Writes a value. False if it is one that is left out. */
  #value(value: unknown, depth: number, paths: Paths): boolean {
    if (typeof value === "string") this.text(value);
    else if (typeof value === "number") {
      if (Number.isFinite(value)) this.number(value);
      else this.string(`${value}`);
    } else if (typeof value === "boolean") this.ascii(value ? "true" : "false");
    else if (value === null) this.ascii("null");
    else if (typeof value === "object") return this.#object(value, depth, paths);
    else if (typeof value === "bigint") this.text(`${value}`);
    else return false;
    return true;
  }

  #object(source: object, depth: number, paths: Paths): boolean {
    const { length: start, limit, rules } = this;
    for (let i = 0; i < depth; i++) {
      if (this.#ancestors[i] === source) return this.#value(CIRCULAR, depth, paths);
    }
    try {
      const value = (Array.isArray(source) ? !hasHook(source as object) : isPlain(source))
        ? source
        : resolve(source, Math.max(1, limit - start), rules.isSensitive);
      if (typeof value !== "object" || value === null) return this.#value(value, depth, paths);
      if (depth > rules.maxDepth) {
        this.string(TRUNCATED);
      } else if (Array.isArray(value)) {
        this.#items(value, depth, paths, source);
        this.enclose(start, 0x5b);
      } else {
        this.members(value, depth, paths, source);
        this.enclose(start, 0x7b);
      }
    } catch (error) {
      this.length = start;
      this.limit = limit;
      this.text(thrown(error));
    }
    return true;
  }
}

function isLeftOut(value: unknown): boolean {
  return value === undefined || typeof value === "function" || typeof value === "symbol";
}
