// Loki takes OTLP too, and keeps only one of several records that are alike in all, time included.
// So a record that repeats another is said to be observed some nanoseconds later.
import type { LogRecord } from "../../../../log/types.ts";

// Called directly, so that it is not looked up anew for each of the engine's kinds of string.
const { charCodeAt } = String.prototype;

/** At least this many records are remembered, which is more than one millisecond can hold. */
const REMEMBERED = 2048;
const SLOTS = 4 * REMEMBERED;

/** Gives the nanoseconds to add to a record's observed time. Until one repeats, they are 0. */
export function nanosForRepeats(): (record: LogRecord) => number {
  // Two tables of fingerprints, which take turns, so that a record allocates nothing.
  let recent = new Int32Array(SLOTS);
  let older = new Int32Array(SLOTS);
  let count = 0;
  let repeatedAt = NaN;
  let nanos = 0;

  function isRepeat({ time, level, message, fields }: LogRecord): boolean {
    const print = mix(mix(mix(time | 0, ofText(level)), ofText(message)), ofObject(fields)) || 1;
    const slot = slotOf(recent, print);
    if (recent[slot] === print || older[slotOf(older, print)] === print) return true;
    recent[slot] = print;
    if (++count % REMEMBERED === 0) [older, recent] = [recent, older.fill(0)];
    return false;
  }

  return (record) => {
    // Repeats come in storms, so the rest of such a millisecond is not compared.
    if (record.time !== repeatedAt && !isRepeat(record)) return 0;
    repeatedAt = record.time;
    return nanos = nanos % 999_999 + 1;
  };
}

/** Where a table has a fingerprint, or else the free slot for it. */
function slotOf(table: Int32Array, print: number): number {
  let slot = print & SLOTS - 1;
  while (table[slot] !== 0 && table[slot] !== print) slot = slot + 1 & SLOTS - 1;
  return slot;
}

// Equal values have the same fingerprint. Others seldom do, and then a record only gets nanoseconds
// that it did not need. So a text is not read whole.

function ofText(text: string): number {
  const { length } = `${text}`;
  if (length === 0) return 0;
  return length ^ charCodeAt.call(text, length >> 1) << 8 ^ charCodeAt.call(text, length - 1) << 16;
}

function ofObject(object: object): number {
  let sum = 0; // a sum, because a server may sort the keys
  for (const key in object) {
    const value: unknown = object[key as never];
    let part = value === true ? 1 : 2;
    if (typeof value === "string") part = ofText(value);
    else if (typeof value === "number") part = value ^ (value - Math.floor(value)) * 1e9;
    else if (typeof value === "object" && value !== null) part = ofObject(value);
    sum = sum + mix(key.length << 24, part) | 0;
  }
  return sum;
}

function mix(print: number, part: number): number {
  const product = Math.imul(print ^ part, 0x9e3779b1);
  return product ^ product >>> 15;
}
