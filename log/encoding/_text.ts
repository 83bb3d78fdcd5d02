// `key=value` text, for the console default and for the text formats. A user's text stays text here:
// whatever could end a value, a line or the terminal's calm is quoted and escaped.
import { isObject } from "../../txt/_options.ts";
import type { Fields, LogRecord } from "../types.ts";
import { writtenKey } from "./_reserved.ts";
import { escapeCode, UNSAFE } from "./_unsafe.ts";

export type Pair = [key: string, value: unknown];

/**
 * How much of one line may be repeated path prefixes. A field that would pass it, such as a long
 * array under a long key, stays whole as one JSON value.
 */
const MAX_PREFIX_CHARS = 32 * 1024;

export function escapeUnsafe(text: string): string {
  return text.replace(UNSAFE, (char) => escapeCode(char.charCodeAt(0)));
}

export function quote(text: string): string {
  return escapeUnsafe(JSON.stringify(text));
}

/** Quotes a text if it has an unsafe character, or matches what would mislead in its place. */
export function quoteIf(text: string, misleading: RegExp): string {
  return misleading.test(text) || text.search(UNSAFE) >= 0 ? quote(text) : text;
}

export function formatValue(value: unknown): string {
  return quoteIf(isObject(value) ? JSON.stringify(value) : `${value}`, /^$|[\s"=\\]/);
}

/** Keys cannot be quoted in logfmt, so their separators are escaped. */
function formatKey(key: string): string {
  if (/^[\w.-]+$/.test(key)) return key;
  return escapeUnsafe(key).replace(
    /[\s"=]/g,
    (char) => "\\u" + char.charCodeAt(0).toString(16).padStart(4, "0"),
  ) || "_";
}

/**
 * Flattens fields to safe, unique keys such as `user.id` and `tags[0]`.
 *
 * @param isLeaf Keeps an object whole.
 */
export function flatten(fields: Fields, isLeaf?: (value: object, key: string) => boolean): Pair[] {
  const pairs: Pair[] = [];
  let budget = MAX_PREFIX_CHARS;
  const visit = (path: string, value: unknown): void => {
    const keys = isObject(value) && !isLeaf?.(value, path) ? Object.keys(value) : [];
    if (keys.length === 0) return void (value === undefined || pairs.push([path, value]));
    budget -= keys.length * (path.length + 8);
    for (const key of keys) {
      if (budget < 0) return;
      visit(
        Array.isArray(value) ? `${path}[${key}]` : `${path}.${formatKey(key)}`,
        (value as Fields)[key],
      );
    }
  };
  for (const name of Object.keys(fields)) {
    const key = formatKey(writtenKey(name));
    const count = pairs.length;
    const before = budget;
    visit(key, fields[name]);
    if (budget < 0) {
      pairs.length = count;
      pairs.push([key, fields[name]]);
      budget = before;
    }
  }

  // `{ "a.b": 1, a: { b: 2 } }` flattens to one key twice, and the second becomes `a.b~2`.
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
  return flatten(fields).map(([key, value]) => `${key}=${formatValue(value)}`).join(" ");
}

/** `[app/db] INFO: message [user=alice status=200]` */
export function textLine({ name, level, message, fields }: LogRecord): string {
  const pairs = formatFields(fields);
  return (name ? `[${quoteIf(name, /["[\]]/)}] ` : "") +
    // A bracket and then `=` could pass for fields.
    `${level.toUpperCase()}: ${quoteIf(message, /^"|^[^[]*\[[^=]*=/)}` +
    (pairs ? ` [${pairs}]` : "");
}
