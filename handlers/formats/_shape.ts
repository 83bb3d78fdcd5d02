// Applies the options that every format takes.
import { FUNCTION, isObject, oneOf, type Rule } from "../../internal/options/rules.ts";
import { NO_REDACTION } from "../../internal/secrets/redaction.ts";
import { display } from "../../internal/values/display.ts";
import { put, thrown } from "../../internal/values/markers.ts";
import { running } from "../../log/_report.ts";
import { snapshot } from "../../log/encoding/_line.ts";
import { writtenKey } from "../../log/encoding/_reserved.ts";
import { formatValue, type Pair } from "../../log/encoding/_text.ts";
import { makeRules, type Rules } from "../../log/encoding/_value_writer.ts";
import type { Fields, Level, LogRecord } from "../../log/types.ts";
import { flattenErrors } from "./_errors.ts";
import { TIME, TIME_ZONE, timeFormatter } from "./_time.ts";
import type { FormatOptions } from "./options.ts";

/** A record as it is to be written. A part that is `undefined` is left out. */
export interface Line {
  time: unknown;
  level: Level;
  /** What is written for the level. */
  label: unknown;
  name: string | undefined;
  message: string | undefined;
  fields: Fields;
}

export const FORMAT_RULES: Record<keyof FormatOptions, Rule> = {
  time: TIME,
  timeZone: TIME_ZONE,
  replace: FUNCTION,
  errors: /* @__PURE__ */ oneOf(["nested", "flat"]),
};

/** For a record that has been through its logger's redaction and limits, which may be looser. */
export function verbatimRules(maxBytes: number = 2 ** 29): Rules {
  return makeRules(NO_REDACTION, undefined, 1000, maxBytes);
}

export function shaper(
  options: FormatOptions,
  defaults: FormatOptions = {},
): (record: LogRecord) => Line {
  const { time = defaults.time ?? "iso", timeZone = defaults.timeZone ?? "UTC", errors } = options;
  const formatTime = timeFormatter(time, timeZone);
  const replace = options.replace && replacer(options.replace);
  return (record) => {
    const { level, name, message } = record;
    const fields = errors === "flat" ? flattenErrors(record.fields) : record.fields;
    const line = { time: formatTime(record.time), level, label: level, name, message, fields };
    return replace ? replace(line) : line;
  };
}

function replacer(replace: NonNullable<FormatOptions["replace"]>): (line: Line) => Line {
  const rules = verbatimRules(256 * 1024);

  function visit(path: string, value: unknown): unknown {
    try {
      const result = replace(path, value);
      // A new value is the user's last word. It is only made safe for JSON.
      if (result !== value) return snapshot(result, rules);
    } catch (error) {
      running.report(error);
      return thrown(error); // not the value, which `replace` may have been meant to hide
    }
    if (Array.isArray(value)) return value.map((item, i) => visit(`${path}.${i}`, item) ?? null);
    return isObject(value) ? visitMembers(value, (key) => `${path}.${key}`) : value;
  }

  function visitMembers(object: Fields, pathOf: (key: string) => string): Fields {
    const result = {};
    for (const [key, value] of Object.entries(object)) {
      const item = visit(pathOf(key), value);
      if (item !== undefined) put(result, key, item);
    }
    return result;
  }

  const text = (value: unknown) => value === undefined ? value : display(value);
  return ({ time, level, name, message, fields }) => ({
    time: time === undefined ? time : visit("time", time),
    level,
    label: visit("level", level),
    name: name && text(visit("logger", name)),
    message: text(visit("msg", message)),
    fields: visitMembers(fields, writtenKey),
  });
}

/** The line's own keys, as JSON and logfmt name them. */
export function headOf({ time, label, name, message }: Line): Pair[] {
  const pairs: Pair[] = [["time", time], ["level", label], ["logger", name || undefined], [
    "msg",
    message,
  ]];
  return pairs.filter(([, value]) => value !== undefined);
}

/** The level, as the text formats show it. */
export function labelText(label: unknown): string {
  return label === undefined
    ? ""
    : formatValue(typeof label === "string" ? label.toUpperCase() : label);
}
