// `key=value` text, for the console default and for the text formats. A user's text stays text
// here: whatever could end a value or a line, or start a terminal escape, is quoted and escaped.
import { isObject } from "../options.ts";
import { escapeUnsafe, unicodeEscape, UNSAFE } from "../text/unsafe.ts";
import { type Entry, writtenKey } from "./entry.ts";

type Fields = Record<string, unknown>;

/** The usual key: a word, which needs no escape and cannot pass for another path. */
export const PLAIN_KEY = /^[a-z][\w-]*$/i;

/** A value that would not read as one, if it had no quotes. */
export const NEEDS_QUOTES = /^$|[\s"=\\]/;

export type Pair = [key: string, value: unknown];

/**
 * How much of one line may be repeated path prefixes. A field that would pass it, such as a long
 * array under a long key, stays whole as one JSON value.
 */
const MAX_PREFIX_CHARS = 32 * 1024;

export function quoteSafely(text: string): string {
  return escapeUnsafe(JSON.stringify(text));
}

/** Quotes a text if it has an unsafe character, or matches what would mislead in its place. */
export function quoteIf(text: string, misleading: RegExp): string {
  return misleading.test(text) || text.search(UNSAFE) >= 0 ? quoteSafely(text) : text;
}

export function formatValue(value: unknown): string {
  if (typeof value === "number" || typeof value === "boolean") return `${value}`;
  if (value === "null") return '"null"'; // bare, it is the one word that parsers read as no text
  if (typeof value === "string" && /^[!#-<>-[\]-~]+$/.test(value)) return value; // the usual, bare ASCII
  return quoteIf(isObject(value) ? JSON.stringify(value) : `${value}`, NEEDS_QUOTES);
}

/** Keys cannot be quoted in logfmt, so their separators are escaped. */
function formatKey(key: string): string {
  return escapeUnsafe(key).replace(/[\s"=]/g, (char) => unicodeEscape(char.charCodeAt(0))) || "_";
}

/**
 * Flattens fields to safe, unique keys such as `user.id` and `tags[0]`.
 *
 * @param isLeaf Keeps an object whole.
 */
export function pairsOf(fields: Fields, isLeaf?: (value: object, key: string) => boolean): Pair[] {
  const pairs: Pair[] = [];
  let budget = MAX_PREFIX_CHARS;
  let ambiguous = false;
  const step = (key: string): string => {
    if (PLAIN_KEY.test(key)) return key;
    ambiguous = true;
    return formatKey(key);
  };
  const visit = (path: string, value: unknown): void => {
    if (!isObject(value)) return void (value === undefined || pairs.push([path, value]));
    const keys = !isLeaf?.(value, path) ? Object.keys(value) : [];
    if (keys.length === 0) return void pairs.push([path, value]);
    budget -= keys.length * (path.length + 8);
    for (const key of keys) {
      if (budget < 0) return;
      visit(
        Array.isArray(value) ? `${path}[${key}]` : `${path}.${step(key)}`,
        (value as Fields)[key],
      );
    }
  };
  for (const name of Object.keys(fields)) {
    const key = step(writtenKey(name));
    const count = pairs.length;
    const before = budget;
    visit(key, fields[name]);
    if (budget < 0) {
      pairs.length = count;
      pairs.push([key, fields[name]]);
      budget = before;
    }
  }

  return ambiguous ? makeUnique(pairs) : pairs;
}

/** `{ "a.b": 1, a: { b: 2 } }` flattens to one key twice, and the second becomes `a.b~2`. */
function makeUnique(pairs: Pair[]): Pair[] {
  const seen = new Map<string, number>();
  for (const pair of pairs) {
    for (let uses; (uses = seen.get(pair[0]));) {
      seen.set(pair[0], uses + 1);
      pair[0] += `~${uses + 1}`;
    }
    seen.set(pair[0], 1);
  }
  return pairs;
}

/** Fields as `a=1 b.c=2`. */
export function formatFields(fields: Fields): string {
  let text = "";
  for (const [key, value] of pairsOf(fields)) text += `${text && " "}${key}=${formatValue(value)}`;
  return text;
}

/** A name in the brackets of a text line. */
export function bracketed(name: string): string {
  return `[${quoteIf(name, /["[\]]/)}]`;
}

/** A message, quoted if it has a bracket and then `=`, which could pass for fields. */
export function textMessage(message: string): string {
  return quoteIf(message, /^"|^[^[]*\[[^=]*=/);
}

/** A message and its fields: `message [user=alice status=200]` */
export function textBody(message: string, fields: Fields): string {
  const pairs = formatFields(fields);
  return textMessage(message) + (pairs ? ` [${pairs}]` : "");
}

/** `[app/db] INFO: message [user=alice status=200]` */
export function textLine({ name, level, message, fields }: Entry): string {
  return `${name && bracketed(name) + " "}${level.toUpperCase()}: ${textBody(message, fields)}`;
}
