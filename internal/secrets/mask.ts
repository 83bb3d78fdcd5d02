// Hiding the parts of a text that have been found to be secret.
import { REDACTED } from "../values/markers.ts";

/** Where a secret is. With a `quote`, its mask stands between two, so that JSON stays valid. */
export type Span = [start: number, end: number, quote?: string];

/** Finds the secrets in a text, in any order. Most text has none, and gets `undefined`. */
export type Find = (text: string) => Span[] | undefined;

/** What two searches have found in one text. */
export function joinSpans(some: Span[] | undefined, more: Span[] | undefined): Span[] | undefined {
  return some && more ? some.concat(more) : some ?? more;
}

/** How far past a cut the search goes, so that the cut does not leave half a secret unfound. */
export const LOOKAHEAD = 16_384;

/** The first `end` characters of a text, with every secret hidden. */
export function mask(text: string, find: Find, end: number = text.length): string {
  const spans = find(end < text.length ? text.slice(0, end + LOOKAHEAD) : text);
  return spans === undefined && end >= text.length ? text : maskSpans(text, spans ?? [], end);
}

function maskSpans(text: string, spans: Span[], end: number): string {
  const parts = [];
  let from = 0;
  for (const [start, stop, quote = ""] of spans.sort((a, b) => a[0] - b[0] || b[1] - a[1])) {
    if (start >= end) break;
    if (start >= from) parts.push(text.slice(from, start), quote + REDACTED + quote);
    from = Math.max(from, stop);
  }
  // `join` copies. A sum of slices would keep the whole text alive, and its secrets with it.
  return [...parts, text.slice(from, end)].join("");
}

/** A value may have been masked before (a URL, a bound field), and `/[A-Z]{8}/` matches the mask. */
export function isInMask(text: string, start: number, length: number): boolean {
  return text.slice(Math.max(0, start + length - REDACTED.length), start + REDACTED.length)
    .includes(REDACTED);
}

/** An engine keeps the last text that any pattern matched, and with it that text's secrets. */
export function forgetLastMatch(): void {
  /^/.test("");
}

/** The name to write for a key that holds a secret. Two may be masked alike, and both are kept. */
export function maskedKey(masked: string, count: number): string {
  return count > 1 ? `${masked}~${count}` : masked;
}
