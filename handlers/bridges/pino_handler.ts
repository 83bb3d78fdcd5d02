import { check, withMethods } from "../../internal/options.ts";
import { pairsBeside } from "../../internal/record/entry.ts";
import { setHidden } from "../../internal/values/markers.ts";
import { writingAll } from "../../log/internal.ts";
import type { Fields, Handler, Level } from "../../log/types.ts";
import { isPinoError, withPinoErrors } from "../formats/_pino.ts";

/** The part of a pino logger that {@linkcode pinoHandler} uses. */
export interface PinoLogger extends
  Record<
    "trace" | "debug" | "info" | "warn" | "error" | "fatal",
    (fields: object, message: string) => void
  > {
  /** Writes what its destination holds. */
  flush?(callback: (error?: Error) => void): void;
}

const LEVELS: Record<Level, Exclude<keyof PinoLogger, "flush">> = {
  trace: "trace",
  debug: "debug",
  verbose: "debug",
  info: "info",
  warn: "warn",
  error: "error",
  critical: "error",
  fatal: "fatal",
};

/**
 * Forwards records to a pino logger, whose own level and time apply. `verbose` becomes `debug`, and
 * `critical` becomes `error`. A record's `error` is pino's `err`. Closing only flushes it.
 *
 * @example
 * ```ts ignore
 * const log = createLogger({ handler: pinoHandler(pino()) });
 * ```
 */
export function pinoHandler(pino: PinoLogger): Handler {
  check("forward to pino", "the logger", withMethods(...new Set(Object.values(LEVELS))), pino);
  const flush = () =>
    new Promise<void>((resolve, reject) =>
      pino.flush ? pino.flush((error) => error ? reject(error) : resolve()) : resolve()
    );
  return writingAll({
    handle({ level, name, message, fields }) {
      const shaped = withPinoErrors(fields);
      const rest = pairsBeside(
        isPinoError(shaped.err) ? { ...shaped, err: errorForPino(shaped.err) } : shaped,
        (key) => /^(level|time|msg|pid|hostname|name|logger)$/.test(key),
      );
      pino[LEVELS[level]](
        Object.fromEntries([...name ? [["logger", name]] : [], ...rest]),
        message,
      );
    },
    flush,
    close: flush,
  });
}

/** An error that pino's serializer leaves as it is. It would give plain data the type `Object`. */
function errorForPino(data: Fields): Error {
  const error = Object.setPrototypeOf({ ...data }, Error.prototype);
  // pino takes the type from the constructor, and only without one from the name.
  setHidden(error, "constructor", undefined);
  setHidden(error, "name", data.type);
  return error;
}
