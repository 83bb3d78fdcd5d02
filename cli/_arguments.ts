// The reader's flags.
import { parseArgs } from "node:util";
import type { RenameOptions } from "../handlers/formats/options.ts";
import {
  dataOfEntry,
  type Entry,
  levelOfText,
  stampOfEntry,
  TIME_ZONE,
  timeFormatter,
} from "../handlers/internal.ts";
import { check, isObject, show } from "../internal/options.ts";
import { display } from "../internal/values/display.ts";
import { messageOf } from "../internal/values/peek.ts";
import { isAtLeast, LEVEL, levelNamed } from "../log/internal.ts";

export const HELP = `Usage: kit-logs [flags] [file...]

Shows JSON and logfmt logs for people: those of @scope/kit, pino, bunyan, winston and
others, also as Docker, Kubernetes, pm2, syslog and journald keep them. It reads the
files, or standard input, plain or in gzip. A line that a filter cannot judge, such as
the stack of a crash, is shown, and counted on standard error.

  --level <level>       Only records of this level and above, such as warn
  --where <path=value>  Only records with this value, such as user.id=7. May be repeated
  --since <time>        Only records from this time on: 15m, 2h, 7d, or 2026-01-31T09:00Z
  --zone <zone>         The zone of logged times that name none: UTC, local, Europe/Lisbon
  --rename <key=name>   The log's name for time, level, logger or msg. May be repeated
  -f, --follow          Go on reading the files as they grow, and when they are rotated
  --json                Only filter, and leave the lines as they are
  -h, --help            Show this text
`;

export interface Arguments {
  files: string[];
  /** What an entry must pass. */
  filters: Filter[];
  rename: NonNullable<RenameOptions["rename"]>;
  follow: boolean;
  json: boolean;
  help: boolean;
}

const LIST = { type: "string", multiple: true } as const;
const FLAGS = {
  level: LIST,
  where: LIST,
  since: LIST,
  zone: { type: "string" },
  rename: LIST,
  follow: { type: "boolean", short: "f" },
  json: { type: "boolean" },
  help: { type: "boolean", short: "h" },
} as const;

/** @throws {Error} With a line for the user, if a flag is wrong. */
export function parseArguments(args: string[]): Arguments {
  let parsed;
  try {
    parsed = parseArgs({ args, options: FLAGS, allowPositionals: true });
  } catch (error) {
    throw new Error(`${messageOf(error).split(/\.\s/)[0]} (see --help)`);
  }
  const {
    level = [],
    where = [],
    since = [],
    zone,
    rename = [],
    follow = false,
    json = false,
    help = false,
  } = parsed.values;
  if (zone !== undefined) check("use --zone", "it", TIME_ZONE, zone);
  const filters = [
    ...level.map(byLevel),
    ...where.map(byValue),
    ...since.map((text) => byTime(text, zone)),
  ];
  const renamed = rename.flatMap((text) => text.split(",")).map(renamedKey);
  return {
    files: parsed.positionals,
    filters,
    rename: Object.fromEntries(renamed),
    follow,
    json,
    help,
  };
}

function renamedKey(text: string): [key: string, name: string] {
  const [, key, name] = /^(time|level|logger|msg)=(.+)/.exec(text) ?? [];
  if (key) return [key, name];
  throw new Error(
    `--rename needs time, level, logger or msg and its name, such as msg=text, not ${show(text)}`,
  );
}

// What `--level`, `--where` and `--since` let through.

/** Whether an entry passes. If the filter cannot tell, it gives the reason, for the user. */
export type Filter = (entry: Entry) => boolean | string;

const NO_RECORD = "not a record";

function byLevel(text: string): Filter {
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

function byValue(text: string): Filter {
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
function byTime(text: string, zone: string | undefined): Filter {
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
