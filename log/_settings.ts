// What a logger's options mean for it and all its relatives.
import {
  arrayOf,
  BOOLEAN,
  FUNCTION,
  integer,
  OBJECT,
  problemsOf,
  refuse,
  type Rule,
  STRING,
  withMethods,
} from "../internal/options.ts";
import { makeReporter } from "../internal/record/reporter.ts";
import { CONSOLE } from "./_console.ts";
import type { Settings } from "./_family.ts";
import { syncStorage } from "./_fields.ts";
import { parseLevels, THRESHOLD } from "./_levels.ts";
import { problemsOfRedact, rulesOf } from "./_redaction.ts";
import type { LoggerOptions, RedactOptions } from "./options.ts";

export const MAX_RECORD_BYTES = 0x4000000;

export const LOGGER_RULES: Record<keyof LoggerOptions, Rule> = {
  name: STRING,
  level: THRESHOLD,
  levels: STRING,
  handler: /* @__PURE__ */ withMethods("handle"),
  fields: OBJECT,
  redact: {
    expected: "an object or false",
    test: (value) => value === false || OBJECT.test(value),
  },
  context: /* @__PURE__ */ withMethods("run", "getStore"),
  extract: /* @__PURE__ */ arrayOf(FUNCTION),
  source: BOOLEAN,
  maxDepth: /* @__PURE__ */ integer(1, 500),
  maxRecordBytes: /* @__PURE__ */ integer(512, MAX_RECORD_BYTES),
  now: FUNCTION,
  onError: FUNCTION,
  onFatal: FUNCTION,
};

export function checkOptions(action: string, options: LoggerOptions): void {
  const problems = problemsOf(options, LOGGER_RULES);
  if (OBJECT.test(options?.redact)) {
    problems.push(...problemsOfRedact(options.redact as RedactOptions));
  }
  if (typeof options?.levels === "string") parseLevels(options.levels, problems);
  refuse(action, problems);
}

export function settingsOf(options: LoggerOptions): Settings {
  const { context, extract, source, now, onError, onFatal, maxDepth, maxRecordBytes } = options;
  // A copy, because the rules are made from it again later, and the caller's arrays may change.
  const redact = options.redact && Object.fromEntries(
    Object.entries(options.redact).map(([name, value]) => [name, value?.slice?.() ?? value]),
  );
  const reporter = makeReporter(onError, rulesOf({ redact }).redaction);
  return {
    handler: options.handler ?? CONSOLE,
    storage: context ?? syncStorage(reporter.report),
    reporter,
    redact,
    maxDepth,
    maxRecordBytes,
    compiled: undefined,
    context,
    extract: extract && [...extract],
    source,
    now,
    onFatal,
  };
}

export const LOGGER: Rule = /* @__PURE__ */ withMethods("with", "enabled", "flush");
