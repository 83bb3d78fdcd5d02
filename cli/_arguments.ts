// The reader's flags.
import { parseArgs } from "node:util";
import type { RenameOptions } from "../handlers/formats/options.ts";
import { TIME_ZONE } from "../handlers/internal.ts";
import { check, show } from "../internal/options.ts";
import { messageOf } from "../internal/values/peek.ts";
import { byLevel, type Filter, since, until } from "./_filters.ts";
import { parseTime } from "./_times.ts";
import { byValues } from "./_where.ts";

export const HELP = `Usage: kit-logs [flags] [file...]

Shows JSON and logfmt logs for people: those of @scope/kit, pino, bunyan, winston and
others, also as Docker, Kubernetes, journald, Cloudflare, Google Cloud and AWS keep them.
It reads standard input, or the files merged by time, plain or in gzip. A line that a
filter cannot judge, such as the stack of a crash, is shown, and counted on standard error.

  --errors              Group the errors by their cause, the most frequent first
  --new-since <time>    With --errors, only the groups that were first seen from then on
  --trace <id>          One action: all that is linked to a request, trace or job id
  --maps <folder>       Apply the source maps in this folder to stacks. May be repeated

  --level <level>       Only records of this level and above, such as warn
  --where <condition>   Only records such as user.id=7, 'status!=200' or 'durationMs>=500'.
                        May be repeated. The same path twice with = means either value
  --since <time>        Only records from this time on: 15m, 2h, 7d, or 2026-01-31T09:00Z
  --until <time>        Only records before this time, or up to the end of this day
  --zone <zone>         The zone of logged times that name none: UTC, local, Europe/Lisbon
  --rename <key=name>   The log's name for time, level, logger or msg. May be repeated
  -f, --follow          Go on reading the files as they grow, and when they are rotated
  --json                Write each record or group as a line of JSON, and other text to
                        standard error
  -h, --help            Show this text
`;

export interface Arguments {
  /** `-` is standard input. */
  paths: string[];
  /** What an entry must pass. */
  filters: Filter[];
  rename: NonNullable<RenameOptions["rename"]>;
  zone: string | undefined;
  errors: boolean;
  newSince: number | undefined;
  trace: string | undefined;
  maps: string[];
  follow: boolean;
  json: boolean;
  help: boolean;
}

const LIST = { type: "string", multiple: true } as const;
const FLAGS = {
  errors: { type: "boolean" },
  "new-since": LIST,
  trace: LIST,
  maps: LIST,
  level: LIST,
  where: LIST,
  since: LIST,
  until: LIST,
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
  const { values, positionals } = parsed;
  const { level = [], where = [], zone, rename = [], trace = [], maps = [] } = values;
  const { errors = false, follow = false, json = false, help = false } = values;
  if (zone !== undefined) check("use --zone", "it", TIME_ZONE, zone);
  const [starts, ends, news] = (["since", "until", "new-since"] as const)
    .map((flag) => (values[flag] ?? []).map((text) => parseTime(`--${flag}`, text)));

  const isTrace = trace.length > 0;
  const [problem] = [
    Math.max(...starts) >= Math.min(...ends) && "--since must be earlier than --until",
    news.length > 0 && !errors && "--new-since needs --errors",
    (trace.length > 1 || trace[0] === "") && "--trace needs one id",
    errors && isTrace && "--errors and --trace are two reports: ask for one at a time",
    follow && (errors || isTrace) && "a report needs the end of the log, so it cannot --follow",
  ].filter((problem) => problem !== false);
  if (problem) throw new Error(problem);

  const renamed = rename.flatMap((text) => text.split(",")).map(renamedKey);
  return {
    // Standard input can be read only once.
    paths: positionals.length === 0
      ? ["-"]
      : positionals.filter((path, i) => path !== "-" || positionals.indexOf(path) === i),
    filters: [
      ...level.map(byLevel),
      ...byValues(where),
      ...starts.map((time) => since(time, zone)),
      ...ends.map((time) => until(time, zone)),
    ],
    rename: Object.fromEntries(renamed),
    zone,
    errors,
    newSince: news.at(-1),
    trace: trace[0],
    maps,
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
