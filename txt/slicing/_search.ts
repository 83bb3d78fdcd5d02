// Finds text within text, as whole characters.
import { boundaryBefore, graphemeEnds, isPlainText } from "../../internal/text/graphemes.ts";

/**
 * Whether a match may start or end at an offset. Besides at a boundary, it may between CR and LF,
 * because a search for "\n" is meant to find every line end.
 */
export function isMatchEdge(text: string, offset: number): boolean {
  return isObviousEdge(text, offset) || boundaryBefore(text, offset) === offset;
}

function isObviousEdge(text: string, offset: number): boolean {
  return offset === 0 || offset === text.length || text[offset - 1] === "\r" ||
    text[offset] === "\r" || isPlainText(text, offset, offset);
}

/** {@linkcode isMatchEdge} for offsets that never decrease, in linear time for all of them. */
export function edgeTest(text: string): (offset: number) => boolean {
  const ends = graphemeEnds(text, 0);
  let end = 0;
  return (offset) => {
    if (isObviousEdge(text, offset)) return true;
    while (end < offset) end = ends.next().value;
    return end === offset;
  };
}

/** Yields where `search` occurs as whole characters, without overlaps. `""` occurs nowhere. */
export function* occurrences(text: string, search: string): Generator<number> {
  if (search === "") return;
  const canStart = edgeTest(text);
  const canEnd = edgeTest(text);
  for (let at = text.indexOf(search); at >= 0;) {
    const whole = canStart(at) && canEnd(at + search.length);
    if (whole) yield at;
    at = text.indexOf(search, at + (whole ? search.length : 1));
  }
}

/** The first of the {@linkcode occurrences} from a boundary on, or -1. */
export function firstOccurrence(text: string, search: string, from: number): number {
  const at = text.indexOf(search, from);
  // The usual case is spared the generators, which cost many times as much as the search.
  if (at < 0 || isBetweenLatin(text, at) && isBetweenLatin(text, at + search.length)) return at;
  const [first] = occurrences(text.slice(from), search);
  return first === undefined ? -1 : from + first;
}

/** Whether an offset is at an end of the text, or between two characters below the combining marks. */
function isBetweenLatin(text: string, offset: number): boolean {
  return offset === 0 || offset === text.length ||
    text.charCodeAt(offset - 1) < 0x300 && text.charCodeAt(offset) < 0x300;
}

/** The parts of a text between the {@linkcode occurrences} of a separator. */
export function splitAt(text: string, separator: string): string[] {
  const parts = [];
  let from = 0;
  for (const at of occurrences(text, separator)) {
    parts.push(text.slice(from, at));
    from = at + separator.length;
  }
  parts.push(text.slice(from));
  return parts;
}
