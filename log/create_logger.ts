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
} from "../txt/_options.ts";
import { writeToConsole } from "./_console.ts";
import { bind } from "./_fields.ts";
import { LevelControl, THRESHOLD } from "./_levels.ts";
import { KitLogger } from "./_logger.ts";
import { compileRedaction, REDACT_RULES } from "./_redaction.ts";
import { reportTo, reportToConsole } from "./_report.ts";
import { syncStorage } from "./_scope.ts";
import type { Family } from "./_write.ts";
import { textLine } from "./encoding/_text.ts";
import { makeRules } from "./encoding/_value_writer.ts";
import type { LoggerOptions } from "./options.ts";
import type { Logger } from "./types.ts";

const RULES: Record<keyof LoggerOptions, Rule> = {
  name: STRING,
  level: THRESHOLD,
  handler: /* @__PURE__ */ withMethods("handle"),
  fields: OBJECT,
  redact: ["an object or false", (value) => value === false || OBJECT[1](value)],
  context: /* @__PURE__ */ withMethods("run", "getStore"),
  extract: /* @__PURE__ */ arrayOf(FUNCTION),
  source: BOOLEAN,
  maxDepth: /* @__PURE__ */ integer(1, 500),
  maxRecordBytes: /* @__PURE__ */ integer(512, 0x4000000),
  now: FUNCTION,
  onError: FUNCTION,
  onFatal: FUNCTION,
};

/**
 * Makes a logger. With no options it writes `info` and above to the console, at once, with
 * passwords, tokens and cookies hidden.
 *
 * @example
 * ```ts
 * import { createLogger } from "@scope/kit/log";
 * import { memoryHandler } from "@scope/kit/handlers";
 * import { assertEquals } from "@std/assert";
 *
 * const handler = memoryHandler();
 * const log = createLogger({ name: "app", handler });
 * log.with({ region: "eu" }).info("signed in", { user: "ada", password: "hunter2" });
 * assertEquals(handler.records[0].fields, { region: "eu", user: "ada", password: "[REDACTED]" });
 * ```
 *
 * @throws {TypeError} If options are wrong. The message lists every problem.
 */
export function createLogger(options: LoggerOptions = {}): Logger {
  refuse("create logger", [
    ...problemsOf(options, RULES),
    ...OBJECT[1](options?.redact) ? problemsOf(options.redact, REDACT_RULES, "redact.") : [],
  ]);
  const { context, extract, source, now, onError, onFatal, fields } = options;
  const report = onError ? reportTo(onError) : reportToConsole;
  const family: Family = {
    handler: options.handler ??
      { handle: (record) => writeToConsole(textLine(record), record.level) },
    rules: makeRules(
      compileRedaction(options.redact),
      options.maxDepth ?? 32,
      options.maxRecordBytes ?? 256 * 1024,
    ),
    storage: context ?? syncStorage(report),
    report,
    context,
    extract: extract && [...extract],
    source,
    now,
    onFatal,
    root: undefined,
    closed: undefined,
  };
  const { name = "", level = "info" } = options;
  const origin = { family, name, bound: fields && bind(fields, family.rules), groups: [] };
  return family.root = new KitLogger(origin, new LevelControl(name, level));
}
