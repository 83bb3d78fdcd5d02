// Most logged strings are short: ids, names and paths. For those, starting a regular expression
// costs more than the search, and the kinds of character in them are enough to clear nearly all.
// The seeded test that holds `mayHoldCredential` to the rules holds this too.

const JOINT = 1;
/** A flag, a scheme or a value in SQL needs one of each of these two. */
const GAP = 2;
const LEAD = 4;
/** A prefix such as `ghp_` or `sk-` needs one of each of these two. A UUID has only the first. */
const DASH = 8;
const LETTER = 16;
/** In `AKIA`, `AIza` and `eyJ`. */
const CAPITAL = 32;
/** In `ya29.` and a webhook's address, which are longer. */
const DOT = 64;

/** The kinds of each ASCII character, as bits. */
export const KINDS: Uint8Array = /* @__PURE__ */ (() => {
  const kinds = new Uint8Array(128);
  ["=:%\r", " \t'\"", "-'(Bb", "-_", "hklpxX", "IJ", "."].forEach((chars, bit) => {
    for (const char of chars) kinds[char.charCodeAt(0)] |= 1 << bit;
  });
  return kinds;
})();

/** Whether a text whose characters are of these kinds certainly holds no credential. */
export function kindsRuleOut(kinds: number, length: number): boolean {
  return (kinds & JOINT) === 0 && (~kinds & (GAP | LEAD)) !== 0 &&
    (length < 15 ||
      (~kinds & (DASH | LETTER)) !== 0 && (kinds & (length < 25 ? CAPITAL : CAPITAL | DOT)) === 0);
}
