import type { LoggerOptions } from "../log/options.ts";
import { handlerIn, splitSettings } from "./_logger_settings.ts";
import type { Sink } from "./sinks/sink.ts";

/**
 * Checks settings from a file or the environment, and gives the options for `createLogger` or
 * `configure`, with a handler that writes to `sink`.
 *
 * The settings are `name`, `level` (one level, or a list such as `info,app/db=debug`), `format`
 * (`text`, the default, `json`, `logfmt`, `pretty`, `google`, `ecs` or `pino`), `time`, `timeZone`,
 * `errors`, `color`, `source`, `redact` (more sensitive keys), `maxDepth`, `maxRecordBytes`, and for
 * the pino format `pid` and `hostname`. Any may be text. Letter case and outer spaces are forgiven,
 * `warning` is `warn`, and an empty value counts as left out.
 *
 * @example
 * ```ts
 * import { loggerOptions } from "@scope/kit/handlers";
 * import { createLogger } from "@scope/kit/log";
 * import { assertEquals } from "@std/assert";
 *
 * const log = createLogger(loggerOptions({ level: "WARNING", format: "JSON", source: "" }));
 * assertEquals(log.level, "warn");
 * ```
 *
 * @throws {TypeError} If settings are wrong. The message lists every problem.
 */
export function loggerOptions(
  settings: Readonly<Record<string, unknown>>,
  sink?: Sink,
): LoggerOptions {
  const { options, style } = splitSettings(settings);
  return { ...options, handler: handlerIn(style, sink) };
}
