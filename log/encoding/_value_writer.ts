// The value rules: any value in, redacted and bounded JSON out. This is their only implementation.
// A handler that wants `record.fields` gets these bytes, parsed.
import { followsSecretName } from "../../internal/secrets/items.ts";
import { mask, maskedKey } from "../../internal/secrets/mask.ts";
import type { Redaction } from "../../internal/secrets/redaction.ts";
import { CIRCULAR, REDACTED, thrown, TRUNCATED } from "../../internal/values/markers.ts";
import { isPlain, isPlainArray, resolve } from "../../internal/values/resolve.ts";
import { followPaths, type Paths } from "../_redaction.ts";
import { ByteWriter, type Packed, writeWords } from "./_byte_writer.ts";
import { type Key, KeyCache } from "./_keys.ts";
import { isReserved, writtenKey } from "./_reserved.ts";
import { SLACK, writeScalar, writeString } from "./_scalars.ts";

/** How one family of loggers writes values. */
export interface Rules {
  redaction: Redaction;
  paths: Paths;
  maxDepth: number;
  maxBytes: number;
  keys: KeyCache;
  /** Recent names and messages, as `,"logger":"…","msg":"…"`. */
  labels: ({ name: string; message: string; bytes: Packed } | undefined)[];
}

/** An object or array that is being written, and those around it. */
interface Container {
  source: object;
  depth: number;
  parent: Container | undefined;
  /** Its own key or index. */
  key?: string | number;
  /** The key or index of the member that is being written, and how many keys were masked. */
  current?: string | number;
  renamed: number;
}

/** What a container keeps free for its marker and its closing bracket. */
const MARKER_ROOM = 32;

const OBJECT_MARKER = `,"${TRUNCATED}":"${TRUNCATED}"`;
const ARRAY_MARKER = `,"${TRUNCATED}"`;
const COMMA = 0x2c;

export function makeRules(
  redaction: Redaction,
  paths: Paths,
  maxDepth: number,
  maxBytes: number,
): Rules {
  const keys = new KeyCache(redaction);
  return {
    redaction,
    paths,
    maxDepth,
    maxBytes,
    keys,
    labels: Array(64).fill(undefined),
  };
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
  /**
   * How many more members may be left out. They take time but no bytes, so they are counted too.
   */
  #patience = 0;
  #lastKey!: Key;
  /** A write that ends before this offset is within the buffer and the limit. */
  #quickEnd = 0;

  begin(rules: Rules, limit: number, cutting: boolean): void {
    this.rules = rules;
    this.length = 0;
    this.limit = this.#patience = limit;
    this.cutting = cutting;
    this.overflowed = false;
    this.#lastKey = rules.keys.start;
    this.#quickEnd = cutting ? 0 : Math.min(limit, this.capacity) - SLACK;
  }

  /** Writes a string, with the patterns hidden, cut to the limit. */
  text(text: string): void {
    const count = `${text}`.length;
    if (this.length + count * 6 < this.#quickEnd && !this.rules.redaction.inText(text)) {
      this.length = writeString(this.view, this.length, text, count);
    } else this.#carefulText(text);
  }

  #carefulText(text: string): void {
    const start = this.length;
    const room = Math.max(0, this.limit - start);
    const whole = text.length <= room;
    if (whole || this.cutting) {
      this.string(mask(text, this.rules.redaction.inText, room));
      if (whole && this.length <= this.limit) return;
      this.reopenString(start, this.limit - TRUNCATED.length - 1);
      this.ascii(TRUNCATED + '"');
    }
    this.overflowed = true;
  }

  /** Writes a record's fields, each after a comma. False if they were cut short. */
  fields(source: object): boolean {
    return this.#members(
      source,
      { source, depth: 0, parent: undefined, renamed: 0 },
      this.rules.paths,
    );
  }

  #members(object: object, parent: Container, paths: Paths): boolean {
    // Most members have an ordinary key and room to spare. No rule can apply to those, so they are
    // written without the checks of `#member`, and with the writer's state in local variables.
    const quickEnd = paths === undefined ? this.#quickEnd : 0;
    let { view, length: at } = this;
    let last = this.#lastKey;
    // `for…in` with this very test is the form in which engines read properties without a lookup.
    for (const name in object) {
      if (!Object.prototype.hasOwnProperty.call(object, name)) continue;
      let value;
      try {
        value = (object as Record<string, unknown>)[name];
      } catch (error) {
        value = thrown(error);
      }
      let key = last.next;
      if (key !== undefined && key.name !== name) key = last.other;
      if (key === undefined || key.name !== name) {
        this.length = at;
        if (name.length > this.limit) return this.#cut(OBJECT_MARKER);
        key = this.rules.keys.find(last, name, this);
        view = this.view;
      }
      last = key;

      const room = key.ordinary ? quickEnd - at - key.length | 0 : 0;
      parent.current = name;
      if (room > 0 && this.#isClean(value, room)) {
        writeWords(view, at, key.words);
        const end = writeScalar(view, at + key.length | 0, value, room);
        if (end > 0) {
          at = end;
          continue;
        }
      }
      this.#lastKey = key;
      if (room > 0 && typeof value === "object" && value !== null) {
        this.length = at + key.length;
        if (!this.#object(value, parent, paths)) this.#leaveOut(at);
        if (this.overflowed) return false;
      } else {
        this.length = at;
        if (!this.#member(key, value, parent, paths)) return this.#cut(OBJECT_MARKER);
      }
      ({ view, length: at } = this);
      last = this.#lastKey;
    }
    this.length = at;
    this.#lastKey = last;
    return true;
  }

  /**
   * Ends a container whose members began at `start`: its first comma becomes the opening bracket.
   */
  enclose(start: number, open: number): void {
    this.reserve(2);
    const { view } = this;
    const end = this.length === start ? start + 1 : this.length;
    view.setUint8(start, open);
    view.setUint8(end, open + 2); // `]` and `}` are two codes after `[` and `{`
    this.length = end + 1;
  }

  #items(array: unknown[], parent: Container, paths: Paths): boolean {
    for (let i = 0, value; i < array.length; i++) {
      const hidden = followsSecretName(
        array,
        i,
        value,
        parent.key,
        this.rules.redaction.isSensitive,
      );
      parent.current = i;
      try {
        value = array[i];
      } catch (error) {
        value = thrown(error);
      }
      const { view, length: at } = this;
      const room = paths === undefined ? this.#quickEnd - at : 0;
      if (room > 0 && !hidden && this.#isClean(value, room)) {
        view.setUint8(at, COMMA);
        const end = writeScalar(view, at + 1, value, room);
        if (end > 0) {
          this.length = end;
          continue;
        }
        if (typeof value === "object" && value !== null) {
          this.length = at + 1;
          if (!this.#object(value, parent, paths)) this.ascii("null");
          if (this.overflowed) return false;
          continue;
        }
      }
      if (!this.#member(i, hidden ? REDACTED : value, parent, paths)) {
        return this.#cut(ARRAY_MARKER);
      }
    }
    return true;
  }

  #isClean(value: unknown, room: number): boolean {
    return typeof value !== "string" || value.length < room && !this.rules.redaction.inText(value);
  }

  #cut(marker: string): false {
    this.ascii(marker);
    this.overflowed = true;
    return false;
  }

  /** Writes one member or item, or nothing and returns false if it does not fit. */
  #member(key: Key | number, value: unknown, parent: Container, paths: Paths): boolean {
    const { length: start, limit, cutting } = this;
    if (this.#patience < 0) return false;
    const rest = paths && followPaths(paths, typeof key === "number" ? `${key}` : key.name);
    let hidden = rest === true;
    if (typeof key === "number") {
      this.byte(COMMA);
    } else {
      // A key that is the marker itself, from a record logged again, must not appear twice.
      if (cutting && key.name === TRUNCATED) return false;
      hidden ||= key.sensitive;
      if (key.masked) {
        key = this.rules.keys.find(key, maskedKey(key.masked, ++parent.renamed), this);
      }
      this.packed(key.ordinary || parent.depth > 0 ? key : this.#topLevel(key));
    }

    if (cutting) this.limit = start + (limit - MARKER_ROOM - start) * 0.75 | 0;
    if (hidden && !isLeftOut(value)) {
      this.string(REDACTED);
    } else if (!this.#value(value, parent, rest as Paths)) {
      if (typeof key === "number") this.ascii("null");
      else this.#leaveOut(start);
    }
    const fits = this.length <= this.limit && (cutting || !this.overflowed);
    this.limit = limit;
    if (!fits) this.length = start;
    return fits;
  }

  #leaveOut(start: number): void {
    this.length = start;
    if (--this.#patience < 0) this.overflowed = true;
  }

  #topLevel(key: Key): Key {
    return isReserved(key.name) ? this.rules.keys.find(key, writtenKey(key.name), this) : key;
  }

  /** Writes a value. False if it is one that is left out. */
  #value(value: unknown, parent: Container, paths: Paths): boolean {
    if (typeof value === "string") this.text(value);
    else if (typeof value === "number") {
      if (Number.isFinite(value)) this.number(value);
      else this.string(`${value}`);
    } else if (typeof value === "boolean") this.ascii(value ? "true" : "false");
    else if (value === null) this.ascii("null");
    else if (typeof value === "object") return this.#object(value, parent, paths);
    else if (typeof value === "bigint") this.text(`${value}`);
    else return false;
    return true;
  }

  #object(source: object, parent: Container, paths: Paths): boolean {
    const { length: start, limit } = this;
    for (let outer: Container | undefined = parent; outer !== undefined; outer = outer.parent) {
      if (outer.source === source) return this.#value(CIRCULAR, parent, paths);
    }
    try {
      let value: unknown = source;
      let isArray = Array.isArray(source);
      if (!(isArray ? isPlainArray(source as unknown[]) : isPlain(source))) {
        value = resolve(source, Math.max(1, limit - start), this.rules.redaction);
        if (typeof value !== "object" || value === null) return this.#value(value, parent, paths);
        isArray = Array.isArray(value);
      }
      const inside = { source, depth: parent.depth + 1, parent, key: parent.current, renamed: 0 };
      if (inside.depth > this.rules.maxDepth) return this.string(TRUNCATED), true;
      if (isArray) this.#items(value as unknown[], inside, paths);
      else this.#members(value as object, inside, paths);
      this.enclose(start, isArray ? 0x5b : 0x7b);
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
