// What `--level`, `--where` and `--since` let through.
import {
  dataOfEntry,
  type Entry,
  levelOfText,
  stampOfEntry,
  timeFormatter,
} from "../handlers/internal.ts";
import { check, isObject, show } from "../internal/options.ts";
import { display } from "../internal/values/display.ts";
import { isAtLeast, LEVEL, levelNamed } from "../log/internal.ts";

/** Whether an entry passes. If the filter cannot tell, it gives the reason, for the user. */
export type Filter = (entry: Entry) => boolean | string;

const NO_RECORD = "not a record";

export function byLevel(text: string): Filter {
  const wanted = levelNamed(text);
  check("use --level", "it", LEVEL, wanted);
  return (entry) => {
    const { record } = entry;
    if (record) return record.level ? isAtLeast(record.level, wanted) : "no known level";
    const level = levelOfText(entry);
    if (level && isAtLeast(level, wanted)) return true;
    // `Error: …` may be the first line of a crash, which even `--level fatal` must show.
    return level && !isAtLeast(level, "error") ? false : NO_RECORD;
  };
}

export function byValue(text: string): Filter {
  const at = text.indexOf("=");
  if (at < 1) throw new Error(`--where needs path=value, such as user.id=7, not ${show(text)}`);
  const [path, wanted] = [text.slice(0, at).replace(/\[(\d+)\]/g, ".$1"), text.slice(at + 1)];
  // A format moves a field to `fields.` if it needs the name itself.
  const paths = [path, `fields.${path}`];
  return (entry) => {
    const values: unknown[] = [];
    for (const data of dataOfEntry(entry)) for (const path of paths) collect(data, path, values);
    if (values.some((value) => display(value) === wanted)) return true;
    return entry.record || values.length > 0 ? false : NO_RECORD;
  };
}

/** Adds the values that a path leads to. A key may have dots of its own, as `http.status` does. */
function collect(data: unknown, path: string, values: unknown[]): void {
  if (!isObject(data)) return;
  if (Object.hasOwn(data, path)) values.push(data[path]);
  for (let at = path.indexOf("."); at >= 0; at = path.indexOf(".", at + 1)) {
    const key = path.slice(0, at);
    if (Object.hasOwn(data, key)) collect(data[key], path.slice(at + 1), values);
  }
}

/** @param zone The zone of the log's times that name none. */
export function byTime(text: string, zone: string | undefined): Filter {
  const since = parseSince(text);
  // What a clock in that zone showed then, read as UTC, as such a time in the log is.
  const onClock = Date.parse(
    timeFormatter("YYYY-MM-DDTHH:mm:ss.SSS[Z]", zone ?? "local")(since) as string,
  );
  return (entry) => {
    const stamp = stampOfEntry(entry);
    if (!stamp?.times.length) return entry.record ? "no date" : NO_RECORD;
    // Other loggers write local time, and the kit writes UTC unless it has a `timeZone`.
    const mayBeUtc = zone === undefined && entry.record?.isKitOrder;
    const starts = stamp.hasZone ? [since] : mayBeUtc ? [since, onClock] : [onClock];
    const [earliest, latest] = [Math.min(...stamp.times), Math.max(...stamp.times)];
    if (earliest >= Math.max(...starts)) return true;
    if (latest < Math.min(...starts)) return false;
    return earliest < latest ? "an unclear date" : "a time without a zone (see --zone)";
  };
}

const UNIT_MS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

function parseSince(text: string): number {
  const [, count, unit] = /^(\d+(?:\.\d+)?)([smhd])$/.exec(text) ?? [];
  // A date alone would be read as UTC, while the times on the screen are local.
  const date = /^\d{4}-\d\d-\d\d$/.test(text) ? `${text}T00:00` : text.replace(" ", "T");
  const since = unit
    ? Date.now() - Number(count) * UNIT_MS[unit]
    : /^\d{4}-\d\d-\d\dT/.test(date)
    ? Date.parse(date)
    : NaN;
  if (Number.isNaN(since)) {
    throw new Error(`--since needs a time such as 15m, 2h or 2026-01-31T09:00Z, not ${show(text)}`);
  }
  return Math.max(since, 0); // a time before the year 0 could not be formatted
}
