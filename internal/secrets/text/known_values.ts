// Secrets whose values the program knows.
import { type Guard, isPath, UNLESS_SETTING } from "../keys/guards.ts";
import { isInMask } from "../mask.ts";
import type { TextRule } from "./rule.ts";

/** A shorter value turns up in other text by chance, and a mask there would give it away. */
export const MIN_VALUE_LENGTH = 6;

/** Engines refuse a very long pattern, so a long value is found in overlapping pieces. */
const PIECE_LENGTH = 200;

/** The rules for some values, with any of their characters URL-encoded or escaped as in JSON. */
export function knownValues(values: Iterable<string>): TextRule[] {
  // Without the line end that a value read from a file has.
  return [...new Set(values)].map((value) => [...value.trim()]).flatMap((chars) => {
    const rules = [];
    for (let at = 0; at < chars.length; at += PIECE_LENGTH - 1) {
      rules.push(knownPiece(chars.slice(0, at + PIECE_LENGTH).slice(-PIECE_LENGTH).join("")));
    }
    return rules;
  });
}

function knownPiece(piece: string): TextRule {
  let pattern: RegExp | undefined;
  return {
    name: "known value",
    // Its longest run of the characters that no encoding changes.
    needs: [
      piece.split(/\W+/).reduce((longest, run) => run.length > longest.length ? run : longest),
    ],
    find(text, spans) {
      pattern ??= new RegExp(piece.replace(/\\+|\W/gu, spellingsOf), "g");
      for (let match; (match = pattern.exec(text));) {
        const { 0: { length }, index } = match;
        if (!isInMask(text, index, length)) spans.push([index, index + length]);
      }
      return text.length;
    },
  };
}

/** The source of a pattern for each way to write a character, or a run of backslashes. */
function spellingsOf(char: string): string {
  if (char[0] === "\\") return `(?:\\\\|%(?:25)?5[Cc]){${char.length},${char.length * 8}}`;
  const hex = (code: number, digits: number) => code.toString(16).padStart(digits, "0");
  const anyCase = (text: string) => text.replace(/[a-f]/g, (x) => `[${x}${x.toUpperCase()}]`);
  const bytes = char < "\x80"
    ? [hex(char.charCodeAt(0), 2)]
    : encodeURIComponent(char.replace(/\p{Cs}/u, "\ufffd")).toLowerCase().split("%").slice(1);
  const units = char.split("").map((unit) => hex(unit.charCodeAt(0), 4));
  return `(?:${
    [
      `\\\\{0,7}${units.map((unit) => `\\u${unit}`).join("")}`,
      units.map((unit) => `\\\\{1,4}u${anyCase(unit)}`).join(""),
      bytes.map((byte) => `%(?:25)?${anyCase(byte)}`)
        .join(""),
      ...char === " " ? ["\\+"] : char < " " ? ["\\\\{1,4}[nrtbf]"] : [],
    ].reverse().join("|")
  })`;
}

// Values that the kit finds by itself, in a config or the environment. Hiding one everywhere does
// harm if it is a word that the log needs too, so those are left to the other rules.

/** Settings, and passwords for development, which are also words that a log needs. */
const COMMON_WORDS: readonly string[] =
  /* @__PURE__ */ (() =>
    `password secret changeme 123456 1234567 12345678 example default database postgres postgresql
  mariadb mongodb development production staging testing sandbox localhost enabled disabled required
  optional include same-origin undefined session cookie header bearer authorization access refresh
  account service server client private public internal external system strict secure`.split(
      /\s+/,
    ))();

export function isCommonWord(value: string): boolean {
  return value.length < 16 && COMMON_WORDS.includes(value.toLowerCase());
}

/** Whether a secret can be hidden wherever it turns up. */
export function isSafeToHide(value: string): boolean {
  return value.trim().length >= MIN_VALUE_LENGTH && !isCommonWord(value.trim());
}

/** The same for a variable with a sensitive name, which may hold a setting instead of a secret. */
export function isSecretVariable(name: string, value: string, guard: Guard): boolean {
  if (!guard(value) || !isSafeToHide(value) || isPath(value)) return false;
  // The name of a cookie or a header, such as `connect.sid`, and not what is sent in it.
  if (/(cookies?|header)$/i.test(name)) return !/^[a-z_.-]{1,40}\d?$/i.test(value);
  // Where only the form of the name says "secret", one word or a number is a setting.
  return guard !== UNLESS_SETTING || !/^([a-z]{1,12}|\d{1,12})$/.test(value);
}
