// The reader's flags.
import { parseArgs } from "node:util";
import type { RenameOptions } from "../handlers/formats/options.ts";
import { TIME_ZONE } from "../handlers/internal.ts";
import { check, show } from "../internal/options.ts";
import { messageOf } from "../internal/values/peek.ts";
import { byLevel, byTime, byValue, type Filter } from "./_filters.ts";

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
