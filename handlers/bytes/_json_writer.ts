// Data as JSON, straight into bytes. Every format and shipper that writes JSON does it here.
import type { Data } from "../../internal/record/entry.ts";
import { isOthers, mayBeMisread } from "../../internal/record/errors.ts";
import type { Key } from "../../internal/record/key_cache.ts";
import { type Paths, VERBATIM } from "../../internal/record/rules.ts";
import {
  hasTooManyEntries,
  isLeftOut,
  type Place,
  placeOf,
  Walk,
} from "../../internal/record/walk.ts";
import { isSecretItem } from "../../internal/secrets/keys/items.ts";
import { type Find, mask } from "../../internal/secrets/mask.ts";
import { type Search, searchOf } from "../../internal/secrets/text/search.ts";
import { isError } from "../../internal/values/brand.ts";
import { REDACTED, thrown } from "../../internal/values/markers.ts";
import { isPlain, isPlainArray, LOG_VALUE, resolve } from "../../internal/values/resolve.ts";
import { ByteWriter, writeWords } from "./_byte_writer.ts";
import { type JsonForm, type JsonKey, needsNoCare } from "./_json_form.ts";
import { SLACK, writeScalar } from "./_scalars.ts";
import { preparePairs, writeSearched } from "./_searched_strings.ts";
import { writeString } from "./_strings.ts";

/**
 * It writes by itself only what the rules would leave as it is: objects and arrays as `resolve`
 * gives them, finite numbers, booleans, and strings with no secret in them. Any other value goes to
 * the walk, whose copy is then written. In a record, that is only what a wrapper has added.
 *
 * Below, a `place` of `undefined` means that the data has just come from the walk.
 */
export class JsonWriter extends ByteWriter {
  /** Whether the line has passed the rules' limit, or repeats a hidden value. Then it is of no use. */
  overflowed = false;
  #form!: JsonForm;
  /** What finds secrets in strings, unless the rules have none, and the same as a search if it is one. */
  #inText: Find | undefined;
  #search: Search | undefined;
  #lastKey!: Key<JsonKey>;
  #walk: Walk | undefined;
  /** Where the line's object starts. */
  #start = 0;
  /** A write that ends before this offset is within the buffer and the limit. */
  #end = 0;

  /** Starts an object. Its members each follow a comma, and `close` makes the first a brace. */
  open(form: JsonForm): void {
    if (form !== this.#form) {
      this.#form = form;
      this.#inText = form.rules === VERBATIM ? undefined : form.rules.redaction.inText;
      this.#search = undefined;
    }
    if (this.#search === undefined && this.#inText !== undefined) {
      this.#search = searchOf(this.#inText);
      if (this.#search) preparePairs();
    }
    this.#start = this.length;
    this.#lastKey = form.keys.start;
    this.#walk = undefined;
    this.overflowed = false;
    this.#end = Math.min(form.rules.maxBytes, this.capacity) - SLACK;
  }

  /** Writes the format's own members. Those that are `undefined` are left out. */
  head(members: object): void {
    this.#members(members, placeOf(members, ""), undefined, false);
  }

  /** Writes a record's fields, renaming those that would take one of the format's own keys. */
  fields(fields: Data, place: Place = placeOf(fields, "")): void {
    this.#members(fields, place, this.#form.rules.paths, true);
  }

  /** Writes a string with its secrets hidden, and says whether it had any. */
  masked(text: string): boolean {
    if (this.#ifClean(text)) return false;
    this.string(mask(text, this.#inText!));
    return true;
  }

  /** Ends the object. */
  close(): void {
    this.enclose(this.#start, 0x7b);
    if (this.length >= this.#form.rules.maxBytes) this.overflowed = true;
    else if (this.#walk?.copies?.mayBeIn(this.decode())) this.overflowed = true;
  }

  /** Whether a value has been hidden that the line may repeat. */
  get hasCopies(): boolean {
    return this.#walk?.copies !== undefined;
  }

  #members(object: object, place: Place | undefined, paths: Paths, isTop: boolean): void {
    // Most members have a usual key and room to spare. Those are written here, with the writer's
    // state in local variables, and all else is left to other methods.
    const isRaw = place !== undefined && this.#inText !== undefined;
    let { view, length: at } = this;
    let last = this.#lastKey;
    // `for…in` with this very test is the form in which engines read properties without a lookup.
    for (const name in object) {
      if (!Object.prototype.hasOwnProperty.call(object, name)) continue;
      let value;
      try {
        value = (object as Data)[name];
      } catch (error) {
        value = thrown(error);
      }
      if (value === undefined && !isRaw) continue;
      const { next } = last;
      if (next !== undefined && next.name === name) last = next;
      else if (name.length > this.#form.rules.maxBytes - 3) return void (this.overflowed = true);
      else last = this.#form.keys.after(last, name);

      const key = last.facts;
      const rest = paths?.follow(name) || undefined;
      const forWalk = rest === true ||
        !key.isUsual && place !== undefined && !needsNoCare(key, value, object);
      const room = forWalk || isTop && key.renamed ? 0 : this.#end - at - key.length | 0;
      if (room > 0) {
        writeWords(view, at, key.words);
        let end = at + key.length | 0;
        if (typeof value !== "string") end = writeScalar(view, end, value);
        else {
          const count = `${value}`.length;
          end = count * 6 >= room
            ? 0
            : isRaw
            ? this.#searched(view, end, value, count)
            : writeString(view, end, value, count);
        }
        if (end > 0) {
          at = end;
          continue;
        }
      }
      this.#lastKey = last;
      this.length = at;
      if (forWalk) this.#walkedMember(object, name, value, place!, paths, isTop);
      else {
        if (room > 0) this.length += key.length;
        else {this.packed(
            isTop && key.renamed ? this.#form.keys.after(last, key.renamed).facts : key,
          );}
        if (!this.#value(value, name, place, rest as Paths)) this.length = at;
      }
      if (this.length > this.#end) this.#measure();
      if (this.overflowed) return;
      ({ view, length: at } = this);
      last = this.#lastKey;
    }
    this.length = at;
    this.#lastKey = last;
  }

  #items(array: unknown[], place: Place | undefined, paths: Paths): void {
    const { redaction } = this.#form.rules;
    for (let i = 0, previous; i < array.length && !this.overflowed; i++) {
      let value;
      try {
        value = array[i];
      } catch (error) {
        value = thrown(error);
      }
      const rest = paths?.follow(i) || undefined;
      const hidden = rest === true && !isLeftOut(value) ||
        place !== undefined && isSecretItem(array, i, previous, value, place, redaction);
      previous = value;
      this.byte(0x2c);
      if (!this.#value(hidden ? REDACTED : value ?? null, i, place, rest as Paths)) {
        this.ascii("null");
      }
      if (this.length > this.#end) this.#measure();
    }
  }

  /** Follows a write that may have passed the limit, or have made the buffer grow. */
  #measure(): void {
    const { maxBytes } = this.#form.rules;
    if (this.length > maxBytes) this.overflowed = true;
    this.#end = Math.min(maxBytes, this.capacity) - SLACK;
  }

  /** Writes a value. False if it is one that is left out. */
  #value(value: unknown, key: string | number, place: Place | undefined, paths: Paths): boolean {
    if (typeof value === "object") {
      if (value !== null) return this.#object(value, key, place, paths);
      this.ascii("null");
    } else if (typeof value === "string") {
      if (place === undefined) this.string(value);
      else if (value.length > this.#form.rules.maxBytes - 2 || !this.#ifClean(value)) {
        return this.#walked(value, key, place);
      }
    } else {
      this.reserve(0);
      const end = writeScalar(this.view, this.length, value);
      if (end === 0) return this.#walked(value, key, place);
      this.length = end;
    }
    return true;
  }

  /** Writes a string unless it has a secret, and says whether it did. */
  #ifClean(text: string): boolean {
    const count = `${text}`.length;
    this.reserve(count * 6);
    const end = this.#searched(this.view, this.length, text, count);
    if (end > 0) this.length = end;
    return end > 0;
  }

  /** Writes a string that has room, and returns its end, or 0 if it has a secret. */
  #searched(view: DataView, at: number, text: string, count: number): number {
    if (this.#search !== undefined) return writeSearched(view, at, text, count, this.#search);
    return this.#inText?.(text) ? 0 : writeString(view, at, text, count);
  }

  #object(source: object, key: string | number, parent: Place | undefined, paths: Paths): boolean {
    const { length: start } = this;
    try {
      let value: unknown = source;
      let place;
      if (parent !== undefined) {
        let outer: Place | undefined = parent;
        while (outer !== undefined && outer.source !== source) outer = outer.parent;
        const { maxDepth, maxBytes, forLog } = this.#form.rules;
        if (outer !== undefined || parent.depth >= maxDepth) {
          return this.#walked(source, key, parent);
        }
        if (!(Array.isArray(source) ? isPlainArray(source) : isPlain(source))) {
          if (hasTooManyEntries(source, maxBytes)) return this.overflowed = true;
          value = resolve(source, maxBytes - 2, forLog);
          if (typeof value !== "object" || value === null) {
            return this.#value(value, key, parent, undefined);
          }
        }
        if (isOthers(value as object, source, key, parent.source) && mayBeMisread(value as Data)) {
          // An error's fields have been read already. Another object's getters must run only once.
          if (!isError(source) || LOG_VALUE in source || paths) {
            return this.#walked(source, key, parent, paths);
          }
          value = { ...value as Data, foreign: true };
        }
        place = placeOf(source, key, parent);
      }
      const isArray = Array.isArray(value);
      if (isArray) this.#items(value as unknown[], place, paths);
      else this.#members(value as object, place, paths, false);
      this.enclose(start, isArray ? 0x5b : 0x7b);
      return true;
    } catch (error) {
      this.length = start; // a proxy's trap threw
      return this.#walked(thrown(error), key, parent);
    }
  }

  #walkedMember(
    owner: object,
    name: string,
    value: unknown,
    place: Place,
    paths: Paths,
    isTop: boolean,
  ): void {
    const copy = {};
    const walk = this.#walk ??= new Walk(this.#form.rules);
    walk.member(owner, name, value, copy, place, paths);
    if (walk.overflowed) this.overflowed = true;
    else this.#members(copy, undefined, undefined, isTop);
  }

  #walked(
    value: unknown,
    key: string | number,
    place = placeOf(undefined, ""),
    paths?: Paths,
  ): boolean {
    const walk = this.#walk ??= new Walk(this.#form.rules);
    const copy = walk.entry(key, value, place, paths);
    if (walk.overflowed) return this.overflowed = true;
    if (copy === undefined) return false;
    this.#value(copy, key, undefined, undefined);
    this.#measure();
    return true;
  }
}
