// The two ways to show entries one by one: for people, and as JSON.
import { type Entry, entryPrinter, stampOfEntry, timeFormatter } from "../handlers/internal.ts";
import { pairsBeside } from "../internal/record/entry.ts";
import { columnsOf } from "../internal/text/columns.ts";
import { escapeUnsafe, UNSAFE } from "../internal/text/unsafe.ts";
import { display } from "../internal/values/display.ts";
import type { TimeOf } from "./_times.ts";

/** Gives an entry's text, with its line end. Undefined if it has no form in this view. */
export type View = (entry: Entry) => string | undefined;

/** The pretty format, whose times have no date. A line gives that whenever it changes. */
export function prettyView(color: boolean): (entry: Entry) => string {
  const print = entryPrinter({ color });
  const dayOf = timeFormatter("YYYY-MM-DD", "local");
  let day = dayOf(Date.now());
  return (entry) => {
    // Any other time is shown as it was written, with its date.
    const stamp = entry.record?.level && !entry.record.isText ? stampOfEntry(entry) : undefined;
    if (!stamp?.hasZone || stamp.times.length !== 1) return print(entry);
    const isSameDay = day === (day = dayOf(stamp.times[0]));
    return isSameDay ? print(entry) : `── ${day} ──\n${print(entry)}`;
  };
}

/**
 * A line of JSON, without what was around it. It is the program's own, if that says all that is
 * known. Any other record gets the keys of `jsonHandler`.
 */
export function jsonView(timeOf: TimeOf): View {
  return (entry) => {
    const { json, record, text } = entry;
    try {
      if (json && (!record || record.data && (record.stamp || !stampOfEntry(entry)))) {
        // The reader also takes what is not quite JSON, or not one line.
        const isExact = text.endsWith("}") && !/NaN|Infinity/.test(text) && text.search(UNSAFE) < 0;
        return isExact ? `${text}\n` : jsonLine(json);
      }
      if (!record) return undefined;
      const time = timeOf(entry);
      const { level, name, message, fields, stamp, data } = record;
      return jsonLine({
        time: time === undefined ? stamp?.written : new Date(time),
        level: level ?? data?.level,
        logger: name || undefined,
        msg: message,
        ...Object.fromEntries(pairsBeside(fields, (key) => /^(time|level|logger|msg)$/.test(key))),
      });
    } catch {
      return undefined; // nested too deeply to write
    }
  };
}

export function jsonLine(data: object): string {
  return `${escapeUnsafe(JSON.stringify(data))}\n`;
}

/** Lines up rows of cells. Those in the columns of `right` end at the same place. */
export function table(rows: string[][], right: number[] = []): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, i) => widths[i] = Math.max(widths[i] ?? 0, columnsOf(cell)));
  }
  return rows.map((row) =>
    row.flatMap((cell, i) => {
      const padding = " ".repeat(widths[i] - columnsOf(cell));
      return widths[i] === 0 ? [] : right.includes(i) ? padding + cell : cell + padding;
    }).join("  ").trimEnd()
  );
}

/** A value from a log as one harmless line, of a bounded length. */
export function cell(value: unknown, length = 200): string {
  return value === undefined ? "" : escapeUnsafe(clipped(display(value), length));
}

export function clipped(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}
