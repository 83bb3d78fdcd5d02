// A value that was hidden is often repeated nearby: a link has its token, a validator quotes it in a
// message, and a database in a detail. So it is noted, and the data is copied once more.
import { isObject } from "../options.ts";
import { REDACTED } from "../values/markers.ts";
import { peek } from "../values/peek.ts";
import { isComplaintText } from "./keys/messages.ts";
import type { Judge } from "./keys/names.ts";
import { type Find, isInMask, LOOKAHEAD, mask } from "./mask.ts";
import { isNoValue, startsWithProse } from "./text/form.ts";
import { isCommonWord, isSafeToHide, MIN_VALUE_LENGTH } from "./text/known_values.ts";

/** Each is looked for in every text, so a bulk insert must not bring all of its values. */
const MAX_VALUES = 1000;
/** Past this many, a token is found only as a whole word, which takes one look however many there are. */
const MANY = 64;

interface Copy {
  /** Whether it is hidden only in errors and in the message. An id may be bound and also be a field. */
  readonly onlyInErrors: boolean;
  /** Whether it could be in other text by chance, and so counts only in quotes, or in a list. */
  readonly isWeak: boolean;
}

/** The values whose copies are to be hidden in one record or report. */
export class Copies {
  readonly #values = new Map<string, Copy>();
  readonly #words = new Set<string>();

  get size(): number {
    return this.#values.size + this.#words.size;
  }

  /** Notes a value that its neighbour names as a secret. */
  addNamed(value: unknown): void {
    for (const text of textsIn(value)) {
      this.#add(text, false, text.length < MIN_VALUE_LENGTH || isCommonWord(text));
    }
  }

  /** Notes the values that were bound to a statement. One that is also a name in it cannot be hidden. */
  addBound(values: unknown, statement: string): void {
    for (const text of textsIn(values)) {
      if (
        text.length < 64 && /^\w+$/.test(text) &&
        new RegExp(`(?<![$:])\\b${text}\\b`).test(statement)
      ) continue;
      this.#add(
        text,
        true,
        text.length < MIN_VALUE_LENGTH || /^([a-z]{1,11}|\d{1,11})$/i.test(text),
      );
    }
  }

  #add(text: string, onlyInErrors: boolean, isWeak: boolean): void {
    if (text === "" || text === REDACTED || isNoValue(text)) return;
    const isWord = /^[\w-]+$/.test(text);
    if (isWord && !onlyInErrors && !isWeak && this.#values.size >= MANY) {
      return void (this.#values.has(text) || this.#words.add(text));
    }
    if (this.#values.size >= MAX_VALUES) return;
    for (const form of isWord ? [text] : spellingsOf(text)) {
      if (this.#values.get(form)?.onlyInErrors !== false) {
        this.#values.set(form, { onlyInErrors, isWeak });
      }
    }
  }

  /** False if a line of JSON surely has no copy, so that it need not be written again. */
  mayBeIn(line: string): boolean {
    for (const value of this.#values.keys()) {
      // Only its start, which may count by itself. If JSON would escape that, there is no telling.
      const start = value.slice(0, MIN_VALUE_LENGTH);
      if (line.includes(start) || /[^ !#-[\]-~]/.test(start)) return true;
    }
    // A mask inside a text may have taken a copy's start, and left its end.
    return this.#words.size > 0 || /(?<![:,[{]")\[REDACTED\]|\[REDACTED\](?!")/.test(line);
  }

  /** A number, or the mask if it is a copy, as a one-time code may be. */
  inNumber(value: number): number | string {
    const copy = this.#values.get(`${value}`);
    return copy && !copy.isWeak && !copy.onlyInErrors ? REDACTED : value;
  }

  /** A key with its copies hidden. One with no digit is the program's own word, and stays. */
  inKey(key: string): string {
    return /\d/.test(key) ? mask(key, this.beside(() => undefined, false)) : key;
  }

  /** Finds the copies, and what `others` finds. */
  beside(others: Find, isInError: boolean): Find {
    return (text) => {
      let spans = others(text);
      for (const [value, { onlyInErrors, isWeak }] of this.#values) {
        if (onlyInErrors && !isInError) continue;
        // Sequelize splits a value that the server quotes at its commas or dashes, and keeps the start.
        if (
          isInError && text.length >= MIN_VALUE_LENGTH && value.startsWith(text) &&
          /^[,-]/.test(value.slice(text.length))
        ) {
          return [[0, text.length]];
        }
        for (let at = text.indexOf(value); at >= 0; at = text.indexOf(value, at + value.length)) {
          if (isInMask(text, at, value.length) || isWeak && !standsApart(text, at, value.length)) {
            continue;
          }
          (spans ??= []).push([at, at + value.length]);
        }
      }
      for (const { 0: word, index } of this.#words.size > 0 ? text.matchAll(/[\w-]+/g) : []) {
        if (this.#words.has(word)) (spans ??= []).push([index, index + word.length]);
      }
      return spans;
    };
  }
}

/** A text as it is, and as JSON, SQL and a URL write it. */
function spellingsOf(text: string): string[] {
  const inUrl = encodeURIComponent(text.replace(/\p{Cs}/gu, "\ufffd"));
  return [text, JSON.stringify(text).slice(1, -1), text.replaceAll("'", "''"), inUrl];
}

/**
 * What is worth looking for elsewhere, of a value under a sensitive key. A short or common word is
 * not: hiding it where it stands by chance would give it away.
 *
 * @param isNamed False for a member such as `region` in `credentials`, which counts only as a token.
 */
export function secretsUnderKey(value: unknown, judge: Judge, isNamed = true, depth = 3): string[] {
  if (typeof value === "string" || typeof value === "number") {
    if (!isNamed) return /^(?=.*\d)[\w+/=.~-]{20,999}$/.test(`${value}`) ? [`${value}`] : [];
    const text = `${value}`.replace(/^(Bearer|Basic|Token) /i, "");
    if (text.length > LOOKAHEAD || text === REDACTED || !isSafeToHide(text)) return [];
    if (/^[a-z]+$/i.test(text) && startsWithProse(text) || isComplaintText(text)) return [];
    // Each cookie's value is a secret by itself.
    const values = text.includes("=") && text.match(/(?<==)(?=[^\s;]{0,40}\d)[^\s;]{8,999}/g);
    return values ? [text, ...values] : [text];
  }
  try {
    const isList = Array.isArray(value);
    if (depth === 0 || !isList && peek(value, "constructor") !== Object) return [];
    return Object.entries(isList ? value.slice(0, MANY) : value as object).slice(0, MANY).flatMap(
      ([key, item]) => secretsUnderKey(item, judge, isList ? isNamed : !!judge(key), depth - 1),
    );
  } catch {
    return []; // a getter threw
  }
}

function standsApart(text: string, at: number, length: number): boolean {
  return /(^|["'`(,]|, )$/.test(text.slice(Math.max(0, at - 3), at)) &&
    /^($|[\\"'`),\n])/.test(text.slice(at + length, at + length + 1));
}

/** The strings and numbers in a value, or in a list or a record of them. */
function textsIn(value: unknown, depth = 2): string[] {
  if (typeof value === "string") return [value];
  if (typeof value === "number" || typeof value === "bigint") return [`${value}`];
  if (!isObject(value) || depth === 0 || ArrayBuffer.isView(value)) return [];
  try {
    const items = Array.isArray(value) ? value : Object.values(value);
    return items.slice(0, MAX_VALUES).flatMap((item) => textsIn(item, depth - 1)).slice(
      0,
      MAX_VALUES,
    );
  } catch {
    return []; // a getter threw
  }
}
