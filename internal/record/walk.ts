// The value rules: any value in, and a plain, JSON-safe, redacted, bounded copy of it out.
import { Copies } from "../secrets/copies.ts";
import { isSecretItem } from "../secrets/keys/items.ts";
import { type Find, mask, maskedKey } from "../secrets/mask.ts";
import { CIRCULAR, put, read, REDACTED, thrown, TRUNCATED } from "../values/markers.ts";
import { looksLikeError, peek } from "../values/peek.ts";
import { isPlain, isPlainArray, LOG_VALUE, resolve } from "../values/resolve.ts";
import type { Data } from "./entry.ts";
import { isOthers, markAsForeign } from "./errors.ts";
import type { Key } from "./key_cache.ts";
import type { Care, Censor, Paths, Rules } from "./rules.ts";

/** An object or array that is being walked, and those around it. */
export interface Place {
  readonly source: object | undefined;
  /** Its key or index in its parent. */
  readonly key: string | number;
  readonly depth: number;
  readonly parent: Place | undefined;
  /** How many of its keys had a secret in them, and were masked. */
  renamed: number;
}

export function placeOf(source: object | undefined, key: string | number, parent?: Place): Place {
  return { source, key, depth: parent === undefined ? 0 : parent.depth + 1, parent, renamed: 0 };
}

/** In the place of a copy: there was no room for it, and its container ends here. */
export const FULL: unique symbol = /* @__PURE__ */ Symbol();

/** One record's walk. Once the record is certainly too large, it stops, and marks where. */
export class Walk {
  readonly rules: Rules;
  /** The size that the record must not pass. */
  limit = 0;
  /** The characters in the keys and strings so far, and one for each value. */
  size = 0;
  /** How many values were copied. */
  count = 0;
  /** How many more members may be left out. They take time but no room, so they are counted too. */
  patience = 0;
  /** Whether anything was cut for lack of room. */
  overflowed = false;
  /** Below this size, a usual member need not go through `entry`. */
  quickLimit = 0;
  /** The hidden values that the record may repeat. Once there are new ones, it is walked again. */
  copies: Copies | undefined = undefined;
  /** What the user's censor gave in an earlier walk of the same record, and what it gives in this one. */
  censoredBefore: Set<unknown> | undefined = undefined;
  censored: Set<unknown> | undefined = undefined;
  #lastKey: Key<Care | undefined>;
  readonly #isTrial: boolean;

  /** @param isTrial Whether a copy that overflows is thrown away, so that it need not be made. */
  constructor(rules: Rules, isTrial = false) {
    this.rules = rules;
    this.#isTrial = isTrial;
    this.limit = this.quickLimit = this.patience = rules.maxBytes - 2; // a line's last brace, and its newline
    this.#lastKey = rules.keys.start;
  }

  /** Copies an object's members into `target`. False if they were cut short. */
  members(source: object, target: Data, place: Place, paths: Paths): boolean {
    const { keys, redaction } = this.rules;
    // `for…in` with this very test is the form in which engines read properties without a lookup.
    for (const name in source) {
      if (!Object.prototype.hasOwnProperty.call(source, name)) continue;
      let value;
      try {
        value = (source as Data)[name];
      } catch (error) {
        value = thrown(error);
      }
      // No rule applies to most members. For those, this does what `member` would, in fewer steps.
      const size = name.length + (typeof value === "string" ? `${value}`.length + 1 : 1);
      if (
        this.size + size < this.quickLimit && this.copies === undefined &&
        (paths === undefined || !paths.follow(name))
      ) {
        const key = keys.after(this.#lastKey, name);
        const isAsItIs = key.facts === undefined &&
          (typeof value === "string"
            ? redaction.inText(value) === undefined
            : typeof value === "number"
            ? Number.isFinite(value) && !Object.is(value, -0) // Bun keeps recompiling `value !== 0`
            : typeof value === "boolean");
        if (isAsItIs) {
          this.#lastKey = key;
          this.size += size;
          this.count++;
          target[name] = value;
          continue;
        }
      }
      if (!this.member(source, name, value, target, place, paths)) {
        target[TRUNCATED] = TRUNCATED;
        return false;
      }
    }
    return true;
  }

  /** Copies one member of `owner` into `target`, unless it is left out. False if there was no room. */
  member(
    owner: object,
    name: string,
    value: unknown,
    target: Data,
    place: Place,
    paths: Paths,
  ): boolean {
    const rest = paths?.follow(name) || undefined;
    let isUsers = rest === true;
    let ownRule;
    // A key that is too long for any record is not worth reading.
    if (name.length <= this.limit) {
      const { facts: care } = this.#lastKey = this.rules.keys.after(this.#lastKey, name);
      if (care?.rule?.isOwn) [isUsers, ownRule] = [true, care.rule];
      else if (care?.rule && !isLeftOut(value) && care.rule.hides(value, owner, place.key)) {
        const concealed = care.rule.conceal(value, owner, () => this.copies ??= new Copies());
        // A `*` that happens to reach a password must not have part of it shown by a censor.
        if (!(isUsers && paths!.names(name))) value = concealed;
      }
      const masked = care?.masked ?? this.copies?.inKey(name) ?? name;
      if (masked !== name) name = maskedKey(masked, ++place.renamed);
    }
    const copy = isUsers && !isLeftOut(value)
      ? this.#hidden(name, value, place)
      : this.entry(name, value, place, rest === true ? undefined : rest);
    if (copy === FULL) return false;
    // What a censor lets stand is not hidden elsewhere either.
    if (copy !== value) ownRule?.conceal(value, owner, () => this.copies ??= new Copies());
    if (copy !== undefined) put(target, name, copy);
    return true;
  }

  #items(array: unknown[], place: Place, paths: Paths): unknown[] {
    const items = [];
    for (let i = 0, previous; i < array.length; i++) {
      const item = read(array, i);
      const rest = paths?.follow(i) || undefined;
      const value = isSecretItem(array, i, previous, item, place, this.rules.redaction)
        ? REDACTED
        : item;
      previous = item;
      const copy = isLeftOut(value)
        ? this.entry(i, null, place, undefined)
        : rest === true
        ? this.#hidden(i, value, place)
        : this.entry(i, value, place, rest);
      items.push(copy === FULL ? TRUNCATED : copy ?? null);
      if (copy === FULL) break;
    }
    return items;
  }

  /** The entry for a value under the user's own keys or paths. */
  #hidden(key: string | number, value: unknown, place: Place): unknown {
    const { censor } = this.rules;
    if (censor === undefined || value === REDACTED) {
      return this.entry(key, REDACTED, place, undefined);
    }
    const shown = this.censoredBefore?.has(value) ? value : censored(censor, value, key, place);
    const copy = this.entry(key, isLeftOut(shown) ? REDACTED : shown, place, undefined);
    (this.censored ??= new Set()).add(copy);
    return copy;
  }

  /** The copy of a member or an item, counted against the limit. */
  entry(key: string | number, value: unknown, place: Place, paths: Paths): unknown {
    const size = typeof key === "string" ? key.length + 1 : 1;
    if (this.size > this.limit || size > this.limit || this.patience < 0) {
      this.overflowed = true;
      return FULL;
    }
    const copy = this.value(value, key, place, paths);
    if (copy === undefined) this.patience--;
    else this.size += size;
    this.count++;
    return copy;
  }

  /** A value's copy, or `undefined` for one that is left out. */
  value(value: unknown, key: string | number, place: Place, paths: Paths): unknown {
    if (typeof value === "string") return this.text(value, place);
    if (typeof value === "number") {
      if (value - value !== 0) return `${value}`;
      return this.copies === undefined ? value + 0 : this.copies.inNumber(value + 0); // no -0
    }
    if (typeof value === "boolean" || value === null) return value;
    if (typeof value === "object") return this.#object(value, key, place, paths);
    return typeof value === "bigint" ? this.text(`${value}`) : undefined;
  }

  /** What finds the secrets of a string at a place, or with no place, of the message. */
  finder(place?: Place): Find {
    const { inText } = this.rules.redaction;
    if (this.copies === undefined) return inText;
    let outer = place;
    while (outer !== undefined && !looksLikeError(outer.source)) outer = outer.parent;
    return this.copies.beside(inText, place === undefined || outer !== undefined);
  }

  /** A string with its secrets hidden. */
  text(text: string, place?: Place): string {
    const inText = this.finder(place);
    if (text.length > this.limit) {
      this.overflowed = true;
      text = mask(text, inText, this.limit) + TRUNCATED;
    } else text = mask(text, inText);
    this.size += text.length;
    return text;
  }

  /** The most entries or bytes that are worth reading from one collection. */
  budget(): number {
    return this.limit;
  }

  #object(source: object, key: string | number, parent: Place, paths: Paths): unknown {
    for (let outer: Place | undefined = parent; outer !== undefined; outer = outer.parent) {
      if (outer.source === source) return this.text(CIRCULAR);
    }
    const { size } = this;
    try {
      let value: unknown = source;
      if (!(Array.isArray(source) ? isPlainArray(source) : isPlain(source))) {
        if (this.#isTrial && hasTooManyEntries(source, this.limit)) {
          this.overflowed = true;
          return TRUNCATED;
        }
        value = resolve(source, this.budget(), this.rules.forLog);
        if (typeof value !== "object" || value === null) {
          return this.value(value, key, parent, paths);
        }
      }
      const place = placeOf(source, key, parent);
      if (place.depth > this.rules.maxDepth) return TRUNCATED;
      if (Array.isArray(value)) return this.#items(value, place, paths);
      const copy = {};
      this.members(value as object, copy, place, paths);
      if (isOthers(value as object, source, key, parent.source)) markAsForeign(copy);
      return copy;
    } catch (error) {
      this.size = size;
      return this.text(thrown(error));
    }
  }
}

/** A new walk of the same data, which hides the copies that another has found from its start on. */
export function after<W extends Walk>(earlier: Walk, Kind: new (rules: Rules) => W): W {
  const walk = new Kind(earlier.rules);
  walk.copies = earlier.copies;
  return walk;
}

/**
 * Whether a `Map` or a `Set` is too large for some bytes, at 5 for the shortest pair and 2 for the
 * shortest item. Finding that out by copying it would take twice as long as cutting it.
 */
export function hasTooManyEntries(source: object, bytes: number): boolean {
  const each = source.constructor === Map ? 5 : source.constructor === Set ? 2 : 0;
  return each > 0 && !(LOG_VALUE in source) && (source as Set<unknown>).size * each > bytes;
}

export function isLeftOut(value: unknown): boolean {
  return value === undefined || typeof value === "function" || typeof value === "symbol";
}

// `redact.censor`. A record may be walked twice, before and after a middleware, and a pseudonym must
// not be given a pseudonym. So what the censor gave is remembered with the record's fields.

/** For the fields of a record, the values in them that a censor gave. */
export const censoredIn: WeakMap<object, Set<unknown>> = /* @__PURE__ */ new WeakMap();

/** What a censor gives for a value, or the mask if it fails. */
function censored(
  censor: Censor,
  value: unknown,
  key: string | number,
  place: Place,
): unknown {
  const path = [`${key}`];
  for (let outer = place; outer.parent !== undefined; outer = outer.parent) {
    // A value that is copied by itself stands under no key.
    if (outer.depth > 1 || outer.key !== "") path.unshift(`${outer.key}`);
  }
  return askCensor(censor, value, path, REDACTED);
}

/** Calls a censor. One that throws or gives a promise is answered for with `mask`. */
export function askCensor(censor: Censor, value: unknown, path: string[], mask: string): unknown {
  try {
    const result = censor(value, path);
    if (typeof peek(result, "then") !== "function") return result;
    // Nobody waits for it, and its rejection would end the process.
    (result as PromiseLike<unknown>).then(undefined, () => {});
  } catch {
    // Its error may quote the value, so that is not reported either.
  }
  return mask;
}
