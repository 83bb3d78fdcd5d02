import { check, isObject } from "../../internal/options/rules.ts";
import { snapshot } from "../../internal/record/record_of.ts";
import { display } from "../../internal/values/display.ts";
import { isError } from "../../internal/values/kinds.ts";
import { put, read, thrown } from "../../internal/values/markers.ts";
import { headlineOf } from "../../internal/values/headline.ts";
import { isPlain } from "../../internal/values/resolve.ts";
import { KitLogger, LOGGER } from "../../log/internal.ts";
import { log as defaultLog } from "../../log/log.ts";
import { logHelper } from "../../log/log_helper.ts";
import type { Fields, Level, Logger, Threshold } from "../../log/types.ts";

/** A logger with pino's interface, as {@linkcode asPino} makes. */
export interface PinoCompatible extends
  Record<
    "trace" | "debug" | "info" | "warn" | "error" | "fatal" | "silent",
    (...args: unknown[]) => void
  > {
  /** The level in force, by pino's name for it. Setting it sets the logger's. */
  level: string;
  /** pino's numbers for the levels, and their names. */
  readonly levels: { values: Record<string, number>; labels: Record<number, string> };
  /** Whether a record of this level would be written. */
  isLevelEnabled(level: string): boolean;
  /** A child with more fields. Its options may have `level`, `serializers` and `msgPrefix`. */
  child(bindings: object, options?: object): PinoCompatible;
  /** The fields that `child` has bound. */
  bindings(): Fields;
  /** Flushes, and then calls back. */
  flush(callback?: () => void): void;
}

interface ChildOptions {
  level?: string;
  serializers?: Record<string, (value: unknown) => unknown>;
  msgPrefix?: string;
}

const VALUES = { trace: 10, debug: 20, info: 30, warn: 40, error: 50, fatal: 60 };

/**
 * Gives a logger pino's interface, for Fastify's `loggerInstance` and other libraries that ask for
 * pino: fields come first, and a message may have `%s`, `%d` and `%j`. The kit's redaction applies.
 * An error is written whole, so an `err` serializer is not used.
 *
 * @example
 * ```ts
 * import { asPino, memoryHandler } from "@scope/kit/handlers";
 * import { createLogger } from "@scope/kit/log";
 * import { assertEquals } from "@std/assert";
 *
 * const handler = memoryHandler();
 * asPino(createLogger({ handler })).info({ port: 80 }, "sent %j", { token: "abc" });
 * assertEquals(handler.records[0].message, 'sent {"token":"[REDACTED]"}');
 * ```
 */
export function asPino(logger: Logger): PinoCompatible {
  check("act as pino", "the logger", LOGGER, logger);
  return adapt(logger, {}, {}, "");
}

function adapt(
  logger: Logger,
  bound: Fields,
  serializers: NonNullable<ChildOptions["serializers"]>,
  prefix: string,
): PinoCompatible {
  const method = (level: Level) =>
    logHelper((...args: unknown[]) => {
      if (!logger.enabled(level)) return;
      // `log.info(null, "text")` is how pino is told that there are no fields.
      const first = isObject(args[0]) || args.length > 1 && (args[0] ?? null) === null
        ? args.shift()
        : undefined;
      const message = args.length > 0
        ? interpolate(args, logger)
        : isError(first)
        ? headlineOf(first)
        : "";
      (logger[level] as (...args: unknown[]) => void)(
        prefix + message,
        serialized(first, serializers),
        ...args,
      );
    });
  return {
    trace: method("trace"),
    debug: method("debug"),
    info: method("info"),
    warn: method("warn"),
    error: method("error"),
    fatal: method("fatal"),
    silent() {},
    get level() {
      const { level } = logger;
      return level === "verbose" ? "info" : level === "critical" ? "fatal" : level;
    },
    set level(level) {
      logger.setLevel(level as Threshold);
    },
    get levels() {
      const labels = Object.fromEntries(
        Object.entries(VALUES).map(([name, value]) => [value, name]),
      );
      return { values: { ...VALUES }, labels };
    },
    isLevelEnabled: (level) => logger.enabled(level as Level),
    child(bindings, options: ChildOptions = {}) {
      const all = options.serializers ? { ...serializers, ...options.serializers } : serializers;
      const child = logger.with(serialized(bindings, all) as object);
      if (options.level) child.setLevel(options.level as Threshold);
      return adapt(child, { ...bound, ...bindings }, all, prefix + (options.msgPrefix ?? ""));
    },
    bindings: () => ({ ...bound }),
    flush: (callback) => void logger.flush().then(() => callback?.()),
  };
}

function serialized(
  fields: unknown,
  serializers: NonNullable<ChildOptions["serializers"]>,
): unknown {
  if (!isObject(fields) || !isPlain(fields)) return fields;
  const result = {};
  for (const key of Object.keys(fields)) {
    let value = read(fields, key);
    try {
      if (Object.hasOwn(serializers, key) && !isError(value)) value = serializers[key](value);
    } catch (error) {
      value = thrown(error);
    }
    put(result, key, value);
  }
  return result;
}

/** Takes the message and the values for its placeholders out of `args`. Any others stay. */
function interpolate(args: unknown[], logger: Logger): string {
  // An object is redacted by its keys while it still has them.
  const { rules } = (KitLogger.originOf(logger) ?? KitLogger.originOf(defaultLog)!).family;
  const textOf = (value: unknown) =>
    display(isObject(value) && !isError(value) ? snapshot(value, rules) : value);
  const template = textOf(args.shift());
  if (args.length === 0) return template;
  return template.replace(/%[sdifjoO%]/g, (verb) => {
    if (verb === "%%" || args.length === 0) return verb === "%%" ? "%" : verb;
    const value = args.shift();
    return verb === "%i" && typeof value === "number" ? `${Math.floor(value)}` : textOf(value);
  });
}
