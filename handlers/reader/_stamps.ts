// The times that programs write into their logs.
import { isObject } from "../../internal/options.ts";

/** A time as a line has it. */
export interface Stamp {
  /** What it may mean, in milliseconds. `01/02/2026` has two meanings, and `12:00` has none. */
  times: number[];
  /** Without a zone, `times` are the writer's clock, read as if it showed UTC. */
  hasZone: boolean;
  /** The value in the line. */
  written: unknown;
}

const DAY_MS = 86_400_000;
const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec";

const ISO = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d{1,9})?(?:Z|[+-]\d\d:\d\d)$/;
/** `20260131`, `20260131T0900` and so on, up to the milliseconds. */
const COMPACT =
  /^((?:19|20)\d\d)([01]\d)([0-3]\d)(?:[T _-]?(\d\d):?(\d\d)(?::?(\d\d)(?:\.?(\d{3}))?)?)?(?![\d.])/;
const YEAR_FIRST = /(?<!\d)(\d{4})[^\d:](\d\d?)[^\d:](\d\d?)(?!\d)/;
const YEAR_LAST = /(?<!\d)(\d\d?)([-./])(\d\d?)\2(\d{4})(?!\d)/;
/** `31 Jan 2026`, `31/Jan/2026`, `Jan 31, 2026`, and syslog's `Jan 31`. */
const NAMED_MONTH =
  /\b(?:(\d\d?)[ /-]([a-z]{3})[a-z]*[ /-](\d{4})|([a-z]{3})[a-z]*[ -]{1,2}(\d\d?)(?![\d:])(?:,?[ -](\d{4}))?)/i;
/** The hour, minute, second and fraction, then AM or PM, then the zone. `09:00-05` has no seconds. */
const CLOCK =
  /(\d\d?)[^\d\s](\d\d)(?:(?!(?<=:\d\d)-)[^\d\s+](\d\d)(?:(?:[.,:]| (?=\d{3}\b))(\d{1,9}))?)?(?:\s?([ap])m\b)?\s?(?:(Z|UTC|GMT)|(?=[+-]))?(?:([+-])(\d\d):?(\d\d)?)?/i;

export function stampOf(written: unknown): Stamp {
  // Google's libraries write `{ seconds, nanos }`.
  const value = isObject(written) && typeof written.seconds === "number"
    ? written.seconds + (typeof written.nanos === "number" ? written.nanos / 1e9 : 0)
    : written;
  if (typeof value === "number") return { times: sinceEpoch(value), hasZone: true, written };
  if (typeof value !== "string" || value.length > 80) return { times: [], hasZone: false, written };
  const exact = ISO.test(value) ? Date.parse(value) : NaN;
  if (!Number.isNaN(exact)) return { times: [exact], hasZone: true, written };
  const text = value.replace(
    COMPACT,
    (_, year, month, day, hour, minute, second = "00", ms = "0") =>
      `${year}-${month}-${day}${hour ? ` ${hour}:${minute}:${second}.${ms}` : ""}`,
  );
  return /^\d+(\.\d+)?$/.test(text)
    ? { times: sinceEpoch(Number(text)), hasZone: true, written }
    : { ...byCalendar(text), written };
}

/** The time, if it can mean only one. Otherwise NaN. */
export function exactTime(stamp: Stamp | undefined): number {
  return stamp?.hasZone && stamp.times.length === 1 ? stamp.times[0] : NaN;
}

/** The size tells the unit, for the years 1973 to 2286. A smaller number is a time since the start. */
function sinceEpoch(count: number): number[] {
  if (count === 0 || count > 1e11 && count < 1e13) return [count];
  // Rounded to microseconds first, because 1.001 seconds are a little less than 1001 ms as a float.
  const times = [count * 1e6, count, count / 1e3].map((micros) => Math.round(micros) / 1e3);
  return times.filter((time) => time > 1e11 && time < 1e13).map(Math.floor);
}

function byCalendar(text: string): Omit<Stamp, "written"> {
  const [date, days] = daysIn(text);
  const clock = CLOCK.exec(text.replace(date, " "));
  // A date alone may mean any time of that day.
  if (!clock) return { times: days.flatMap((day) => [day, day + DAY_MS - 1]), hasZone: false };
  const [, hour, minute, second = 0, fraction = "", half, utc, sign, hours = 0, minutes = 0] =
    clock;
  if (+hour > 24 || +minute > 59 || +second > 60) return { times: [], hasZone: false };
  const ofDay = half ? +hour % 12 + (/p/i.test(half) ? 12 : 0) : +hour;
  const offset = (sign === "-" ? -1 : 1) * (+hours * 60 + +minutes);
  const ms = ((ofDay * 60 + +minute - offset) * 60 + +second) * 1000 +
    +fraction.padEnd(3, "0").slice(0, 3);
  return { times: days.map((day) => day + ms), hasZone: !!(utc ?? sign) };
}

/** The date in a text, and the start of each day that it may mean. */
function daysIn(text: string): [date: string, days: number[]] {
  let found;
  if ((found = YEAR_FIRST.exec(text))) return [found[0], dayOf(+found[1], +found[2], +found[3])];
  if ((found = YEAR_LAST.exec(text))) {
    const [date, first, mark, second, year] = found;
    const monthFirst = mark === "." || +first === +second ? [] : dayOf(+year, +first, +second);
    return [date, [...dayOf(+year, +second, +first), ...monthFirst]];
  }
  if (!(found = NAMED_MONTH.exec(text))) return ["", []];
  const month = MONTHS.split(" ").indexOf((found[2] ?? found[4]).toLowerCase()) + 1;
  const day = +(found[1] ?? found[5]);
  // C's `asctime` has the year after the clock.
  const year = found[3] ?? found[6] ?? / (\d{4})$/.exec(text)?.[1];
  if (year) return [found[0], dayOf(+year, month, day)];
  // Without a year, it is the latest such day. The writer's zone may be a day ahead.
  const tomorrow = Date.now() + DAY_MS;
  const thisYear = new Date(tomorrow).getUTCFullYear();
  const days = [thisYear, thisYear - 1].flatMap((year) => dayOf(year, month, day));
  return [found[0], days.filter((day) => day <= tomorrow).slice(0, 1)];
}

/** A day's start, or nothing if there is no such day. */
function dayOf(year: number, month: number, day: number): number[] {
  const start = Date.UTC(year, month - 1, day);
  return new Date(start).getUTCMonth() === month - 1 ? [start] : [];
}
