// Loki takes OTLP too, and keeps only one of several records that are alike in all, time included.
// So a record that repeats another is said to be observed some nanoseconds later.
import type { LogRecord } from "../../../../log/types.ts";

/** At least this many records are remembered, which is more than one millisecond can hold. */
const REMEMBERED = 4096;

/** Gives the nanoseconds to add to a record's observed time. They are 0 for one that is new. */
export function nanosForRepeats(): (record: LogRecord) => number {
  let recent = new Set<number>();
  let older = recent;
  let repeats = 0;
  return ({ time, level, message, fields }) => {
    const print = fold(fold(fold(fold(0, Math.trunc(time)), level), message), fields) >> 2;
    const isRepeat = recent.has(print) || older.has(print);
    if (recent.add(print).size === REMEMBERED) [older, recent] = [recent, new Set()];
    return isRepeat ? 1 + repeats++ % 999_999 : 0;
  };
}

/**
 * Adds a value to a fingerprint. Equal values give the same one. Others seldom do, and then a record
 * only gets nanoseconds that it did not need, so a long text is not read whole.
 */
function fold(print: number, value: unknown): number {
  let part = value === true ? 1 : 2;
  if (typeof value === "number") part = value ^ value % 1 * 1e9;
  else if (typeof value === "string") {
    const { length } = value;
    part = length ^ value.charCodeAt(0) << 8 ^ value.charCodeAt(length >> 1) << 16 ^
      value.charCodeAt(length - 1) << 24;
  } else if (typeof value === "object" && value !== null) {
    // A sum, because a server may sort the keys.
    for (const key in value) part = part + fold(key.length, value[key as never]) | 0;
  }
  part = Math.imul(print ^ part, 0x9e3779b1);
  return part ^ part >>> 15;
}
