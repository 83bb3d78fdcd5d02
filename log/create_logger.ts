import { lendRules } from "../errors/wire/lend_rules.ts";
import { FamilyState, newOrigin } from "./_family.ts";
import { bind } from "./_fields.ts";
import { LevelControl } from "./_levels.ts";
import { KitLogger } from "./_logger.ts";
import { checkOptions, settingsOf } from "./_settings.ts";
import type { LoggerOptions } from "./options.ts";
import type { Logger } from "./types.ts";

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
  checkOptions("create logger", options);
  lendRules();
  const family = Object.assign(new FamilyState(), settingsOf(options));
  const { name = "", level = "info", levels, fields } = options;
  const bound = fields && bind(fields, family.rules);
  const control = new LevelControl(name, level);
  family.root = new KitLogger(newOrigin(family, name, control, bound, [], undefined));
  if (levels !== undefined) family.root.setLevels(levels);
  return family.root;
}
