// Applies the options that every format takes.
import { FUNCTION, isObject, oneOf, type Rule } from "../../internal/options.ts";
import { writtenKey } from "../../internal/record/entry.ts";
import { snapshot } from "../../internal/record/record_of.ts";
import { currentReporter } from "../../internal/record/reporter.ts";
import { verbatimRules } from "../../internal/record/rules.ts";
import { formatValue } from "../../internal/record/text.ts";
import { display } from "../../internal/values/display.ts";
import { put, thrown } from "../../internal/values/markers.ts";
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
      currentReporter().report(error);
      return thrown(error); // not the value, which `replace` may have been meant to hide
    }
    if (!isObject(value)) return value;
    if (Array.isArray(value)) return value.map((item, i) => visit(`${path}.${i}`, item) ?? null);
    return visitMembers(value, `${path}.`);
  }

  function visitMembers(object: Fields, prefix: string): Fields {
    const result = {};
    for (const key in object) {
      if (!Object.prototype.hasOwnProperty.call(object, key)) continue;
      const item = visit(prefix ? prefix + key : writtenKey(key), object[key]);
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
    fields: visitMembers(fields, ""),
  });
}

/** The level, as the text formats show it. */
export function labelText(label: unknown): string {
  return label === undefined
    ? ""
    : formatValue(typeof label === "string" ? label.toUpperCase() : label);
}
