// From the settings of a file or the environment to a logger's options and its handler.
import {
  arrayOf,
  BOOLEAN,
  check,
  integer,
  OBJECT,
  oneOf,
  problem,
  refuse,
  type Rule,
  show,
  STRING,
} from "../internal/options.ts";
import {
  CONSOLE,
  levelNamed,
  LOGGER_RULES,
  parseLevels,
  THRESHOLD,
  variantOf,
} from "../log/internal.ts";
import type { LoggerOptions } from "../log/options.ts";
import type { Handler, Logger } from "../log/types.ts";
import { toBool } from "../txt/numbers/to_bool.ts";
import { toInt } from "../txt/numbers/to_int.ts";
import { restyleOf, type Style, withRestyle } from "./_restyle.ts";
import { pinoLines } from "./formats/_pino_lines.ts";
import { FORMAT_RULES } from "./formats/_shape.ts";
import { ecsHandler } from "./formats/cloud/ecs_handler.ts";
import { googleCloudHandler } from "./formats/cloud/google_cloud_handler.ts";
import { jsonHandler } from "./formats/json_handler.ts";
import { logfmtHandler } from "./formats/logfmt_handler.ts";
import type { FormatName } from "./formats/options.ts";
import { prettyHandler } from "./formats/pretty_handler.ts";
import { textHandler } from "./formats/text_handler.ts";
import type { Sink, SinkHandler } from "./sinks/sink.ts";

/** The formats that a setting can name. */
const FORMATS: Record<FormatName, (sink?: Sink, options?: object) => SinkHandler> = {
  text: textHandler,
  json: jsonHandler,
  logfmt: logfmtHandler,
  pretty: prettyHandler,
  google: googleCloudHandler,
  ecs: ecsHandler,
  pino: pinoLines,
};

/** The formats whose shape another program has fixed, and the settings that each does not take. */
const PRESETS: Record<string, string[]> = {
  google: ["time", "timeZone", "errors"],
  ecs: ["time", "timeZone", "errors"],
  pino: ["errors"],
};

export const FORMAT: Rule = /* @__PURE__ */ (() => oneOf(Object.keys(FORMATS)))();

const asItIs = (text: string) => text;
const lower = (text: string) => text.toLowerCase();

/** What each setting must be, and how text becomes that. */
const SETTINGS: Record<string, [Rule, (text: string) => unknown]> = /* @__PURE__ */ (() => ({
  name: [STRING, asItIs],
  level: [STRING, asItIs],
  format: [FORMAT, lower],
  time: [FORMAT_RULES.time, (text) => text.replace(/^(iso|epoch|none)$/i, lower)],
  timeZone: [
    FORMAT_RULES.timeZone,
    (text) => text.replace(/^local$/i, lower).replace(/^utc$/i, "UTC"),
  ],
  errors: [FORMAT_RULES.errors, lower],
  color: [BOOLEAN, toBool],
  source: [BOOLEAN, toBool],
  redact: [arrayOf(STRING), (text) => text.split(",").map((key) => key.trim()).filter(Boolean)],
  maxDepth: [LOGGER_RULES.maxDepth, toInt],
  maxRecordBytes: [LOGGER_RULES.maxRecordBytes, toInt],
  pid: [integer(0), toInt],
  hostname: [STRING, asItIs],
}))();

/** The settings that are right, by their proper names and converted. The rest join `problems`. */
export function readSettings(settings: object, problems: string[]): Record<string, unknown> {
  const values: Record<string, unknown> = {};
  const simple = (name: string) => name.trim().toLowerCase().replace(/[-_]/g, "");
  for (const [key, given] of Object.entries(settings)) {
    let value = typeof given === "string" ? given.trim() : given;
    if (value === undefined || value === null || value === "") continue;
    const name = Object.keys(SETTINGS).find((name) => simple(name) === simple(key));
    if (name === undefined) {
      problems.push(`unknown setting ${show(key)} (expected ${Object.keys(SETTINGS).join(", ")})`);
      continue;
    }
    const [rule, convert] = SETTINGS[name];
    try {
      if (typeof value === "string") value = convert(value);
    } catch {
      // The rule refuses the text, in better words.
    }
    if (!rule.test(value)) problems.push(problem(key, rule, given));
    else if (name in values) problems.push(`${name} is given twice`);
    else values[name] = value;
  }
  if (typeof values.level === "string") parseLevels(values.level, problems);
  for (const name of PRESETS[values.format as string] ?? []) {
    if (name in values) problems.push(`the format ${values.format} does not take ${name}`);
  }
  return values;
}

const STYLE = /^(format|color|time|timeZone|errors|pid|hostname)$/;

/** Checks some settings, and parts those of the logger from those of its lines. */
export function splitSettings(settings: object): { options: LoggerOptions; style: Style } {
  check("read logger settings", "they", OBJECT, settings);
  const problems: string[] = [];
  const { level, redact, ...others } = readSettings(settings, problems);
  refuse("read logger settings", problems);
  const part = (isStyle: boolean) =>
    Object.fromEntries(Object.entries(others).filter(([name]) => STYLE.test(name) === isStyle));
  const single = typeof level === "string" && THRESHOLD.test(levelNamed(level));
  const options = {
    ...part(false),
    ...level !== undefined && (single ? { level: levelNamed(level) } : { levels: level as string }),
    ...redact !== undefined && { redact: { keys: redact as string[] } },
  };
  return { options, style: part(true) };
}

/** The handler that writes in a style. What its format has no use for is passed over. */
export function handlerIn(style: Style, sink?: Sink): SinkHandler {
  const { format = "text", color, pid, hostname, ...others } = style;
  // One `color` can serve for every environment: only the pretty format has any. So can `pid` and
  // `hostname`, which only the pino format writes.
  for (const name of PRESETS[format as string] ?? []) delete others[name];
  const handler = FORMATS[format as FormatName](sink, {
    ...others,
    ...format === "pretty" && { color },
    ...format === "pino" && { pid, hostname },
  });
  return withRestyle(handler, (make) => make(style, sink));
}

/** A child of a logger that differs from it only in what some settings name. */
export function withSettings(logger: Logger, settings: object): Logger {
  const { options, style } = splitSettings(settings);
  const restyle = (handler: Handler) =>
    handler === CONSOLE
      ? handlerIn(style)
      : restyleOf(handler)?.((own, sink) => handlerIn({ ...own, ...style }, sink)) ?? handler;
  return variantOf(logger, options, Object.keys(style).length > 0 ? restyle : undefined);
}
