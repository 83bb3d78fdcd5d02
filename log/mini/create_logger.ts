import { problemsOf, refuse } from "../../internal/options.ts";
import { CONSOLE } from "../_console.ts";
import { makeLogger, MINI_RULES } from "./make_logger.ts";
import type { MiniLogger, MiniLoggerOptions } from "./types.ts";

/**
 * Makes a small logger. With no options it writes `info` and above to the console.
 *
 * It cuts and marks a record at about 256,000 characters, so the fields after a huge one are lost.
 *
 * @example
 * ```ts
 * import { createLogger } from "@scope/kit/log/mini";
 * import { memoryHandler } from "@scope/kit/handlers";
 * import { assertEquals } from "@std/assert";
 *
 * const handler = memoryHandler();
 * createLogger({ handler }).with({ tab: 2 }).info("opened", { url: "/cb?token=abc" });
 * assertEquals(handler.records[0].fields, { tab: 2, url: "/cb?token=[REDACTED]" });
 * ```
 *
 * @throws {TypeError} If options are wrong. The message lists every problem.
 */
export function createLogger(options: MiniLoggerOptions = {}): MiniLogger {
  refuse("create logger", problemsOf(options, MINI_RULES));
  return makeLogger(options, options.handler ?? CONSOLE);
}
