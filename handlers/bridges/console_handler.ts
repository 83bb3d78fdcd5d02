import { pairsBeside } from "../../internal/record/entry.ts";
import { flushConsole, writeToConsole, writingAll } from "../../log/internal.ts";
import type { Handler, LogRecord } from "../../log/types.ts";

/**
 * Passes each record to the console as one object: `message`, `level`, `logger`, `time`, then the
 * fields. A browser lets you unfold it, and Workers Logs indexes its members. The object is plain,
 * redacted data, so an error keeps its message and stack. In a terminal, use `prettyHandler`.
 *
 * @example
 * ```ts
 * import { consoleHandler } from "@scope/kit/handlers";
 * import { createLogger } from "@scope/kit/log";
 *
 * createLogger({ handler: consoleHandler() }).info("signed in", { user: { id: 7 } });
 * // { message: "signed in", level: "info", time: "2026-01-02T03:04:05.678Z", user: { id: 7 } }
 * ```
 */
export function consoleHandler(): Handler {
  return writingAll({
    handle: (record) => writeToConsole(consoleObject(record), record.level),
    flush: flushConsole,
  });
}

/** The object that a console is given for a record. */
export function consoleObject({ time, level, name, message, fields }: LogRecord): object {
  const rest = pairsBeside(fields, (key) => /^(message|level|logger|time)$/.test(key));
  const head = { message, level, ...name && { logger: name }, time: new Date(time).toISOString() };
  return { ...head, ...Object.fromEntries(rest) };
}
