import { check, withMethods } from "../../internal/options.ts";
import { pairsBeside } from "../../internal/record/entry.ts";
import { writingAll } from "../../log/internal.ts";
import type { Handler, Level } from "../../log/types.ts";

/** The part of a winston logger that {@linkcode winstonHandler} uses. */
export interface WinstonLogger {
  /** Writes an entry. */
  log(entry: { level: string; message: string }): unknown;
  /** Its levels, by name. */
  levels?: object;
}

/** For each level, the nearest names in winston's `npm` and `syslog` sets, the best first. */
const LEVELS: Record<Level, string[]> = {
  trace: ["silly", "debug"],
  debug: [],
  verbose: ["debug"],
  info: [],
  warn: ["warning"],
  error: [],
  critical: ["crit", "error"],
  fatal: ["alert", "error"],
};

/**
 * Forwards records to a winston logger, each at its own level if winston has it, or else at the
 * nearest. winston can be flushed only by ending it, which is left to you.
 *
 * @example
 * ```ts ignore
 * const log = createLogger({ handler: winstonHandler(winston.createLogger(settings)) });
 * ```
 */
export function winstonHandler(winston: WinstonLogger): Handler {
  check("forward to winston", "the logger", withMethods("log"), winston);
  return writingAll({
    handle({ level, name, message, fields }) {
      const nearest = [level, ...LEVELS[level]].find((name) => name in (winston.levels ?? {})) ??
        level;
      const rest = pairsBeside(fields, (key) => /^(level|message|logger|splat)$/.test(key));
      winston.log({
        level: nearest,
        message,
        ...name && { logger: name },
        ...Object.fromEntries(rest),
      });
    },
  });
}
