// The times that a user gives, and the one time that an entry is sorted and counted by.
import { type Entry, stampOfEntry, timeFormatter } from "../handlers/internal.ts";
import { show } from "../internal/options.ts";

const UNIT_MS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

/** Reads a flag's `15m` or date. A day alone is its start, and for `--until` its end. */
export function parseTime(flag: string, text: string): number {
  const [, count, unit] = /^(\d+(?:\.\d+)?)([smhd])$/.exec(text) ?? [];
  // A date alone would be read as UTC, while the times on the screen are local.
  const date = /^\d{4}-\d\d-\d\d$/.test(text)
    ? `${text}T${flag === "--until" ? 24 : "00"}:00`
    : text.replace(" ", "T");
  const time = unit
    ? Date.now() - Number(count) * UNIT_MS[unit]
    : isDay(date)
    ? Date.parse(date)
    : NaN;
  if (Number.isNaN(time)) {
    throw new Error(`${flag} needs a time such as 15m, 2h or 2026-01-31T09:00Z, not ${show(text)}`);
  }
  return Math.max(time, 0); // a time before the year 0 could not be formatted
}

/** `Date.parse` takes 31 February for a day in March. */
function isDay(date: string): boolean {
  const [, day] = /^(\d{4}-\d\d-\d\d)T/.exec(date) ?? [];
  return new Date(`${day}T00:00Z`).toJSON()?.startsWith(day) ?? false;
}

/** Makes a function that gives what a clock in a zone showed at a time, read as UTC. */
export function clockIn(zone: string | undefined): (time: number) => number {
  const format = timeFormatter("YYYY-MM-DDTHH:mm:ss.SSS[Z]", zone ?? "local");
  return (time) => Date.parse(format(time) as string);
}

/** An entry's time, in milliseconds since 1970. Undefined if it has no date, or an unclear one. */
export type TimeOf = (entry: Entry) => number | undefined;

/** @param zone The zone of the log's times that name none. */
export function timesIn(zone: string | undefined): TimeOf {
  const onClock = clockIn(zone);
  const offsetAt = (time: number) => onClock(time) - time;
  return (entry) => {
    const stamp = stampOfEntry(entry);
    if (stamp?.times.length !== 1) return undefined;
    const [time] = stamp.times;
    // Other loggers write local time, and the kit writes UTC unless it has a `timeZone`.
    if (stamp.hasZone || zone === undefined && entry.record?.isKitOrder) return time;
    return time - offsetAt(time - offsetAt(time));
  };
}
