// JSON's strings, searched for secrets while they are written. Reading a character costs as much as
// looking it up in the quick test's table, so nearly every string is read only once.
import {
  advance,
  joinSteps,
  lookUp,
  lookUpTwo,
  stepOf,
} from "../../internal/secrets/text/classes.ts";
import type { Search } from "../../internal/secrets/text/search.ts";
import { encodedWord, encodeIfAscii, LONG, padEncoded } from "../../internal/text/long_text.ts";
import { escapeWord, isEscaped, writeString } from "./_strings.ts";

const { charCodeAt } = String.prototype; // _scalars.ts says why

/** In a step, above its classes: a character needs an escape. */
const ESCAPED = 0x8000;

/** The step for two ASCII characters at once, under their two bytes. */
const PAIRS = /* @__PURE__ */ new Uint16Array(0x8000);

/** Must be called before the first string is written. A short run never needs it. */
export function preparePairs(): void {
  if (PAIRS[0] !== 0) return;
  const steps = Array.from({ length: 128 }, (_, code) => stepOf(code));
  const flagged = steps.map((step, code) => isEscaped(code) ? step | ESCAPED : step);
  flagged.forEach((second, code) => {
    // Characters that have the same step have the same row, and copying one saves start-up time.
    const same = flagged.indexOf(second);
    if (same < code) return void PAIRS.copyWithin(code << 8, same << 8, same << 8 | 128);
    for (let i = 0; i < 128; i++) {
      PAIRS[code << 8 | i] = joinSteps(steps[i], steps[code]) | (flagged[i] | second) & ESCAPED;
    }
  });
}

/** Has no class, and so can fill up the last pair or word of a text. */
const FILLER = 0x5f;

/** Writes a string of `count` characters, with its quotes. It returns 0 if that has a secret. */
export function writeSearched(
  view: DataView,
  at: number,
  text: string,
  count: number,
  search: Search,
): number {
  if (count >= LONG) return writeLong(view, at, text, count, search);
  // It is written as plain ASCII, and checked afterwards.
  const { table } = search;
  let codes = 0;
  let hits = 0;
  view.setUint8(at, 0x22);
  let classes = 0;
  let i = 0;
  for (; i + 1 < count; i += 2) {
    const first = charCodeAt.call(text, i);
    const second = charCodeAt.call(text, i + 1);
    const pair = first | second << 8;
    view.setUint16(at + i + 1 | 0, pair, true);
    const step = PAIRS[pair & 0x7f7f];
    codes |= first | second | step & ESCAPED;
    classes = advance(classes, step);
    hits |= lookUpTwo(table, classes);
  }
  if (i < count) {
    const last = charCodeAt.call(text, i);
    view.setUint8(at + count | 0, last);
    const step = PAIRS[last & 0x7f | FILLER << 8];
    codes |= last | step & ESCAPED;
    hits |= lookUp(table, advance(classes, step));
  }
  view.setUint8(at + count + 1 | 0, 0x22);
  if (codes > 127) return searchAndWrite(view, at, text, count, search);
  return hits !== 0 && search.find(text) ? 0 : at + count + 2;
}

function searchAndWrite(
  view: DataView,
  at: number,
  text: string,
  count: number,
  search: Search,
): number {
  return search.find(text) ? 0 : writeString(view, at, text, count);
}

/** The engine encodes a long string. If it is ASCII, it is then copied and searched by words. */
function writeLong(
  view: DataView,
  at: number,
  text: string,
  count: number,
  search: Search,
): number {
  if (!encodeIfAscii(text, count)) {
    return searchAndWrite(view, at, text, count, search);
  }
  const { table } = search;
  let isMarked = false;
  view.setUint8(at++, 0x22);
  padEncoded(count, FILLER);
  for (let i = 0, classes = 0; i < count;) {
    let word, before, hits, steps;
    // A loop that calls nothing, so that the engine can keep all it needs in registers.
    do {
      word = encodedWord(i);
      view.setInt32(at + i | 0, word, true);
      i = i + 4 | 0;
      const first = PAIRS[word & 0x7f7f];
      const second = PAIRS[word >> 16 & 0x7f7f];
      const half = advance(before = classes, first & ~ESCAPED);
      classes = advance(half, second & ~ESCAPED);
      steps = first | second;
      hits = lookUpTwo(table, half) | lookUpTwo(table, classes);
    } while ((hits | steps & ESCAPED) === 0 && i < count);
    if (hits !== 0) isMarked ||= search.hasMark(text, i - 4, i, before);
    if (steps >= ESCAPED) at += escapeWord(view, at + i - 4, word);
  }
  view.setUint8(at + count, 0x22);
  return isMarked && search.find(text) ? 0 : at + count + 1;
}
