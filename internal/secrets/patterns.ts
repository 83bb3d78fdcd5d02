// Secrets that a user describes: by a pattern, or by the value itself.
import { REDACTED } from "../values/markers.ts";
import type { Find, Span } from "./mask.ts";

/** On a ready-made pattern: a test that its matches must pass too, such as a check digit. */
export const ACCEPTS: unique symbol = /* @__PURE__ */ Symbol.for("@scope/kit.accepts");

/** Finds every match of each pattern, and what `others` finds. All of them see the same text. */
export function withPatterns(others: Find, given: readonly RegExp[]): Find {
  if (given.length === 0) return others;
  // Copies, so that the caller's `lastIndex` neither matters nor changes.
  const patterns = given.map((pattern) => ({
    pattern: new RegExp(pattern.source, pattern.flags.replace(/[gy]/g, "") + "g"),
    accepts: (pattern as { [ACCEPTS]?: (match: string) => boolean })[ACCEPTS],
  }));
  return (text) => {
    let spans: Span[] | undefined = others(text);
    for (const { pattern, accepts } of patterns) {
      if (text.search(pattern) < 0) continue; // far cheaper than matchAll, and most text is clean
      for (const { 0: match, index } of text.matchAll(pattern)) {
        if (match === "" || isInMask(text, index, match.length) || accepts?.(match) === false) {
          continue;
        }
        (spans ??= []).push([index, index + match.length]);
      }
    }
    return spans;
  };
}

/** A value may have been masked before (a URL, a bound field), and `/[A-Z]{8}/` matches the mask. */
function isInMask(text: string, start: number, length: number): boolean {
  return text.slice(Math.max(0, start + length - REDACTED.length), start + REDACTED.length)
    .includes(REDACTED);
}

/** A shorter value turns up in other text by chance, and a mask there would give it away. */
export const MIN_VALUE_LENGTH = 6;

/** Engines refuse a very long pattern, so a long value is found in overlapping pieces. */
const PIECE_LENGTH = 200;

/** Finds each known value, and what `others` finds. */
export function withValues(others: Find, values: readonly string[]): Find {
  if (values.length === 0) return others;
  const find = withPatterns(others, patternsOfValues(values));
  // One search for the first characters of them all clears most text, however many they are.
  const starts = patternsOfValues(values.map((value) => [...value.trim()].slice(0, 8).join("")));
  const anyStart = new RegExp(starts.map(({ source }) => source).join("|"));
  return (text) => anyStart.test(text) ? find(text) : others(text);
}

/** Patterns for known values, with any of their characters URL-encoded or escaped as in JSON. */
function patternsOfValues(values: Iterable<string>): RegExp[] {
  // Without the line end that a value read from a file has.
  return [...new Set(values)].map((value) => [...value.trim()]).flatMap((chars) => {
    const patterns = [];
    for (let at = 0; at < chars.length; at += PIECE_LENGTH - 1) {
      const piece = chars.slice(0, at + PIECE_LENGTH).slice(-PIECE_LENGTH).join("");
      patterns.push(new RegExp(piece.replace(/\\+|\W/gu, spellingsOf)));
    }
    return patterns;
  });
}

/** The source of a pattern for each way to write a character, or a run of backslashes. */
function spellingsOf(char: string): string {
  if (char[0] === "\\") return `(?:\\\\|%(?:25)?5[Cc]){${char.length},${char.length * 8}}`;
  const hex = (code: number, digits: number) => code.toString(16).padStart(digits, "0");
  const anyCase = (text: string) => text.replace(/[a-f]/g, (x) => `[${x}${x.toUpperCase()}]`);
  const units = char.split("").map((unit) => hex(unit.charCodeAt(0), 4));
  return `(?:${
    [
      `\\\\{0,7}${units.map((unit) => `\\u${unit}`).join("")}`,
      units.map((unit) => `\\\\{1,4}u${anyCase(unit)}`).join(""),
      Array.from(new TextEncoder().encode(char), (byte) => `%(?:25)?${anyCase(hex(byte, 2))}`)
        .join(""),
      ...char === " " ? ["\\+"] : char < " " ? ["\\\\{1,4}[nrtbf]"] : [],
    ].reverse().join("|")
  })`;
}
