// Logger settings as a file or the environment gives them.
import {
  arrayOf,
  BOOLEAN,
  integer,
  oneOf,
  problem,
  type Rule,
  show,
  STRING,
} from "../internal/options.ts";
import { LOGGER_RULES, parseLevels } from "../log/internal.ts";
import { toBool } from "../txt/numbers/to_bool.ts";
import { toInt } from "../txt/numbers/to_int.ts";
import { FORMAT_RULES } from "./formats/_shape.ts";

/** The formats whose shape another program has fixed, and the settings that each does not take. */
export const PRESETS: Record<string, string[]> = {
  google: ["time", "timeZone", "errors"],
  ecs: ["time", "timeZone", "errors"],
  pino: ["errors"],
};

export const FORMAT: Rule =
  /* @__PURE__ */ (() => oneOf(["text", "json", "logfmt", "pretty", ...Object.keys(PRESETS)]))();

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
