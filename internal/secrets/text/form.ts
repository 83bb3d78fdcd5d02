import type { Guard } from "../keys/guards.ts";
import type { Span } from "../mask.ts";

/** A sensitive name, and where it stands in a text. */
export interface Mention {
  readonly text: string;
  readonly start: number;
  readonly end: number;
  readonly name: string;
  /** Whether it stands in a URL's query or fragment. */
  readonly inQuery: boolean;
  readonly guard: Guard;
}

/**
 * One way in which a text gives a name its value. If the name stands in that way, it adds the value
 * to `spans`, and returns where that ends. It decides on the text nearby alone, which keeps the
 * time linear.
 */
export type Form = (mention: Mention, spans: Span[]) => number | undefined;

/** What stands in for a value: nothing, a mask, a variable or a placeholder. */
const STAND_INS = [
  /^(null|NULL|undefined|true|false|none)$/,
  /^([*|]+|\[(REDACTED|Truncated)(\]\[Truncated)?)$/,
  /^(\?|[$:?]\d{1,3}|%s|\$[A-Z_]+|[${]\{.*|<[a-z_-]+>)$/,
  /^[=>]{1,2}$/, // the rest of an operator
];

export function isStandIn(word: string): boolean {
  return STAND_INS.some((pattern) => pattern.test(word));
}

/** The quote or the bracket that a value starts with, or `""`. */
export function openingOf(value: string): string {
  return /^(\\*["'`]|[{[])/.exec(value)?.[0] ?? "";
}

/** Whether a name's guard hides a value, as it is written in the text. */
export function isGuarded({ text, end, guard }: Mention, from: number, to: number): boolean {
  const written = text.slice(from, Math.min(to, from + 300));
  const isQuoted = /["'`]/.test(text[from - 1]);
  const value = isQuoted ? written : /^-?[\d.]+$/.test(written) ? Number(written) : written;
  // A guard would look for a login in a string, and the members of an object are found by themselves.
  return guard(!isQuoted && /^[{[]/.test(written) ? {} : value, text.slice(end, end + 100));
}

// Where a value ends that stands inside other text.

// What ends a value that has no quotes. Each also stops at an escaped line end, and where a JSON
// string around the value is closed.
export const WORD_END = /\s|\\[rn]|"[,:}\]]|,\\*"|[&,][\w.%[\]-]*=|;[\w ]*=/g;
export const QUERY_END = /[\s&#"<>]|\\[rn]/g;
export const LINE_END = /[\r\n]|\\[rn]|",\\*"|"[}\]]/g;
/** A list such as `a=1; b=2` goes on past a space that follows a separator. */
export const LIST_END = /[\r\n]|\\[rn]|",\\*"|"[}\]]|([^;,]) /g;

/** The end of a value without quotes. Punctuation there belongs to the text around it. */
export function bareEnd(text: string, start: number, stop: RegExp): number {
  stop.lastIndex = start;
  const match = stop.exec(text);
  let end = match ? match.index + (match[1] ? 1 : 0) : text.length;
  while (end > start + 1 && ".,;:)]}'\"`\\".includes(text[end - 1])) end--;
  return end;
}

const MARKS = /(\\*)(["'`])|\\+|[{}[\]]/g;

/**
 * The end of a value that starts with a quote or a bracket, before the mark that closes it. A quote
 * may be escaped any number of times, as in JSON inside JSON. A value that is never closed was cut,
 * and lasts to the end of the text.
 */
export function enclosedEnd(text: string, start: number): number {
  let open: RegExpExecArray | undefined;
  let depth = 0;
  MARKS.lastIndex = start;
  for (let match; (match = MARKS.exec(text));) {
    const [mark, slashes, quote] = match;
    const next = text[MARKS.lastIndex] ?? "";
    if (!open) {
      if (quote) open = match;
      else if (mark[0] !== "\\" && (depth += "{[".includes(mark) ? 1 : -1) === 0) {
        return match.index;
      }
    } else if (quote === open[2] && slashes.length % (2 * open[0].length) === open[1].length) {
      if (next === quote) MARKS.lastIndex++; // SQL writes a quote twice
      else if (/\w/.test(next)) continue; // an apostrophe
      else if (depth === 0) return MARKS.lastIndex - open[0].length;
      else open = undefined;
    }
  }
  return text.length;
}

// Words that go on with a sentence about a secret, in the place where the secret could stand:
// `Bearer token is missing`, `pass --password or --token`.

const PROSE: readonly string[] =
  /* @__PURE__ */ (() =>
    `token tokens Token Tokens auth authentication authorization Auth Authentication Authorization
  JWT YES NO scheme schemes header headers credential credentials prefix format flag option argument
  value access strategy missing valid invalid correct incorrect empty unknown null must was and not
  for the with`.split(/\s+/))();

export function startsWithProse(text: string): boolean {
  const [word] = /^[A-Za-z]+(?![\w=+/@#$%!-]|\.\w)/.exec(text) ?? [""];
  // Also any word of one or two letters, and a participle such as `expired`.
  return PROSE.includes(word) || /^([a-z]{1,2}|[a-z]{4,}ed)$/.test(word);
}

/** What a program writes when it has no value to write. */
export function isNoValue(text: string): boolean {
  return /^(undefined|null|NaN|true|false|Invalid Date|\[object Object\])$/.test(text);
}
