// JSON lines that are not the logger's own bytes.
import { escapeUnsafe } from "../../internal/text/unsafe.ts";
import { utf8Length } from "../../internal/text/utf8.ts";
import { toRecord } from "../../log/encoding/_line.ts";
import { isReserved, pairsBeside } from "../../log/encoding/_reserved.ts";
import type { Pair } from "../../log/encoding/_text.ts";
import type { LogRecord } from "../../log/types.ts";
import { headOf, type Line, verbatimRules } from "./_shape.ts";

/**
 * An object with its members in this order, which a real one would not keep for a key like `"7"`.
 */
export function jsonObject(pairs: Pair[]): string {
  const members = pairs.filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${JSON.stringify(key)}:${JSON.stringify(value)}`);
  return escapeUnsafe(`{${members.join(",")}}`);
}

export function jsonLine(line: Line): string {
  const { fields } = line;
  const renamed = Object.keys(fields).some(isReserved);
  const body = JSON.stringify(
    renamed ? Object.fromEntries(pairsBeside(fields, isReserved)) : fields,
  );
  const head = jsonObject(headOf(line));
  // Joined as text, so that a field such as "7" does not come before the time.
  return body === "{}"
    ? head
    : head.slice(0, -1) + (head === "{}" ? "" : ",") + escapeUnsafe(body.slice(1));
}

/**
 * Encodes a record for a service that has a limit of its own, cutting and marking it until it fits.
 */
export function encodeWithin(
  maxBytes: number,
  record: LogRecord,
  encode: (record: LogRecord) => string,
): string {
  let text = encode(record);
  // The limit is on the kit's own line, and another form may be several times as long.
  for (
    let room = maxBytes;
    room >= 512 && text.length * 3 > maxBytes && utf8Length(text) > maxBytes;
  ) {
    room = Math.floor(room * 0.7);
    text = encode(toRecord(record, undefined, record.fields, verbatimRules(room)));
  }
  return text;
}

/** Milliseconds as decimal nanoseconds, which are too large for a number. */
export function nanoseconds(time: number): string {
  return String(BigInt(Math.trunc(time)) * 1_000_000n);
}
