import { problemsOf, refuse, type Rule } from "../../internal/options.ts";
import type { Redaction } from "../../internal/secrets/redaction.ts";
import type { Frame } from "../../internal/stack.ts";
import { display } from "../../internal/values/display.ts";
import { pathBase } from "../../txt/parsers/path_base.ts";
import { LEVEL } from "../_levels.ts";
import { KitLogger } from "../_logger.ts";
import { LOGGER } from "../_settings.ts";
import { log } from "../log.ts";
import type { Level, Logger } from "../types.ts";
import type { DebugOptions } from "./options.ts";

export interface Target {
  logger: Logger;
  level: Level;
  enabled: boolean;
  /** For what a tool shows in a form where the logger would not find it. */
  redaction: Redaction;
}

export function targetOf(
  tool: string,
  options: DebugOptions = {},
  rules?: Record<string, Rule>,
): Target {
  refuse(
    `use ${tool}`,
    problemsOf(options, { logger: LOGGER, level: LEVEL, ...rules }),
  );
  const { logger = log, level = "info" } = options;
  const { family } = KitLogger.originOf(logger) ?? KitLogger.originOf(log)!;
  return { logger, level, enabled: logger.enabled(level), redaction: family.rules.redaction };
}

/** `cart.ts:12` */
export function shortPlace(frame: Frame | undefined): string {
  return frame ? `${pathBase(frame.file)}:${frame.line}` : "(unknown)";
}

/** A value that a record would leave out, as text. */
export function visible(value: unknown): unknown {
  return /^(undefined|function|symbol)$/.test(typeof value) ? display(value) : value;
}
