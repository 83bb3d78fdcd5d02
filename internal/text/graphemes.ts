// Grapheme boundaries, as UTF-16 offsets.

import { lazyPattern } from "./memoize.ts";

const HAS_TITLE_CASE = /* @__PURE__ */ lazyPattern(() => "\\p{Changes_When_Titlecased}", "u");

let segmenter: Intl.Segmenter | undefined;

function segment(text: string): Intl.Segments {
  // Making a segmenter loads Unicode data, which a program that sees only ASCII never pays for.
  return (segmenter ??= new Intl.Segmenter()).segment(text);
}

/**
 * Any code unit that might join its neighbour in one grapheme, as CR does with LF. Most Latin,
 * Greek, Cyrillic, kana, Han and Hangul text has none.
 */
const JOINING = /[^\t\n -\u02ff\u0370-\u0482\u3041-\u3096\u30a0-\u30ff\u4e00-\u9fff\uac00-\ud7a3]/;

/** Whether every offset in the range is a boundary, as far as one can tell without a segmenter. */
export function isPlainText(text: string, from: number, to: number): boolean {
  const end = Math.min(to + 1, text.length);
  for (let at = Math.max(0, from - 1); at < end; at++) {
    // For a few letters, this loop takes less time than starting the pattern.
    const code = text.charCodeAt(at);
    if (code < 0x20 || code > 0x2ff || end - at > 16) return !JOINING.test(text.slice(at, end));
  }
  return true;
}

/** The last boundary at or before an offset. */
export function boundaryBefore(text: string, offset: number): number {
  if (offset <= 0) return 0;
  if (offset >= text.length) return text.length;
  if (isPlainText(text, offset, offset)) return offset;
  // Asked about the first half of a surrogate pair, Safari answers for the grapheme before it.
  const last = text.codePointAt(offset)! > 0xffff ? offset + 1 : offset;
  // A boundary depends on nothing after the one code point that follows it.
  return segment(text.slice(0, offset + 2)).containing(last)!.index;
}

/**
 * Yields the end of each grapheme after the boundary `from`. It segments a window at a time,
 * because some engines copy the whole input for every segment.
 */
export function* graphemeEnds(text: string, from: number): Generator<number> {
  let size = 128;
  while (from < text.length) {
    const start = from;
    let end = start + size;
    if (text.codePointAt(end - 1)! > 0xffff) end++;
    const part = text.slice(start, end);
    for (const { index } of segment(part)) {
      if (index === 0) continue;
      yield from = start + index;
      if (size > 128) break; // the window grew for one long grapheme, which ends here
    }
    if (from === start && end >= text.length) yield from = text.length;
    size = from === start ? size * 2 : 128;
  }
}

/** The offset `count` graphemes after the boundary `from`, or the end of the text. */
export function skipGraphemes(text: string, from: number, count: number): number {
  if (count === 0) return from;
  if (from + count >= text.length) return text.length;
  if (isPlainText(text, from, from + count)) return from + count;
  for (const end of graphemeEnds(text, from)) if (--count === 0) return end;
  return text.length;
}

/** The offset at which the last `count` graphemes start, or 0. */
export function lastGraphemes(text: string, count: number): number {
  if (count >= text.length) return 0;
  if (isPlainText(text, text.length - count, text.length)) return text.length - count;
  for (let size = count * 2;; size *= 2) {
    const from = boundaryBefore(text, text.length - size);
    const boundaries = [from, ...graphemeEnds(text, from)];
    if (boundaries.length > count || from === 0) return boundaries.at(-count - 1) ?? 0;
  }
}

/** A text's graphemes. */
export function graphemesOf(text: string): string[] {
  if (isPlainText(text, 0, text.length)) return text.split("");
  let from = 0;
  return Array.from(graphemeEnds(text, 0), (end) => text.slice(from, from = end));
}

/** How many graphemes a text has, or `most` if it has more. The rest is not read. */
export function countGraphemes(text: string, most: number): number {
  if (isPlainText(text, 0, most)) return Math.min(text.length, most);
  let count = 0;
  for (const ends = graphemeEnds(text, 0); count < most && !ends.next().done;) count++;
  return count;
}

/** Title case is not always upper case: `ß` gives `Ss`, `ǆ` gives `ǅ`, and Georgian has none. */
export function titleLetter(letter: string): string {
  if (!HAS_TITLE_CASE().test(letter)) return letter;
  const [capital, ...others] = letter.toUpperCase();
  const digraph = "ǄǇǊǱ".indexOf(capital);
  return digraph >= 0 ? "ǅǈǋǲ"[digraph] : capital + others.join("").toLowerCase();
}
