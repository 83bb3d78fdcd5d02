// The reader's flags.
import { check, isObject, show } from "../internal/options/rules.ts";
import { display } from "../internal/values/display.ts";
import { isAtLeast, LEVEL, levelNamed } from "../log/internal.ts";
import type { LogRecord } from "../log/types.ts";

export const HELP = `Usage: kit-logs [flags] [file...]

Shows the JSON log lines of @scope/kit, pino, bunyan and winston for people. It reads
the files, or standard input. A line that is no record is always passed through.

  --level <level>       Only records of this level and above, such as warn
  --where <path=value>  Only records with this value, such as user.id=7. May be repeated
  --since <time>        Only records from this time on: 15m, 2h, 7d, or 2026-01-31T09:00Z
  -f, --follow          Go on reading the files as they grow, and when they are rotated
  --json                Only filter, and leave the lines as they are
  -h, --help            Show this text
`;

export interface Arguments {
  files: string[];
  /** What a record must pass. */
  tests: ((record: LogRecord) => boolean)[];
  follow: boolean;
  json: boolean;
  help: boolean;
}

const SWITCHES = new Map<string, "follow" | "json" | "help">([
  ["--follow", "follow"],
  ["-f", "follow"],
  ["--json", "json"],
  ["--help", "help"],
  ["-h", "help"],
]);
const FILTERS = new Map([["--level", byLevel], ["--where", byValue], ["--since", byTime]]);

/** @throws {Error} With a line for the user, if a flag is wrong. */
export function parseArguments([...rest]: string[]): Arguments {
  const found: Arguments = { files: [], tests: [], follow: false, json: false, help: false };
  for (let argument; (argument = rest.shift()) !== undefined;) {
    const [, flag, attached] = /^(--[^=]+)=(.*)/s.exec(argument) ?? ["", argument];
    if (flag === "--") found.files.push(...rest.splice(0));
    else if (!/^-./.test(flag)) found.files.push(flag);
    else if (SWITCHES.has(argument)) found[SWITCHES.get(argument)!] = true;
    else if (FILTERS.has(flag)) {
      const value = attached ?? rest.shift();
      if (value === undefined) throw new Error(`${flag} needs a value (see --help)`);
      found.tests.push(FILTERS.get(flag)!(value));
    } else throw new Error(`unknown flag ${show(argument)} (see --help)`);
  }
  return found;
}

function byLevel(text: string): (record: LogRecord) => boolean {
  const level = levelNamed(text);
  check("use --level", "it", LEVEL, level);
  return (record) => isAtLeast(record.level, level);
}

function byValue(text: string): (record: LogRecord) => boolean {
  const at = text.indexOf("=");
  if (at < 1) throw new Error(`--where needs path=value, such as user.id=7, not ${show(text)}`);
  const [path, wanted] = [text.slice(0, at).replace(/\[(\d+)\]/g, ".$1"), text.slice(at + 1)];
  return ({ level, name, message, fields }) =>
    holds(fields, path, wanted) ||
    holds({ level, logger: name, name, msg: message, message }, path, wanted);
}

/** Whether a path leads to a value. A key may have dots of its own, as `http.status` does. */
function holds(data: unknown, path: string, wanted: string): boolean {
  if (!isObject(data)) return false;
  if (Object.hasOwn(data, path) && display(data[path]) === wanted) return true;
  for (let at = path.indexOf("."); at >= 0; at = path.indexOf(".", at + 1)) {
    const key = path.slice(0, at);
    if (Object.hasOwn(data, key) && holds(data[key], path.slice(at + 1), wanted)) return true;
  }
  return false;
}

const UNIT_MS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

function byTime(text: string): (record: LogRecord) => boolean {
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
  return ({ time }) => !(time < since); // a record without a time stays
}
