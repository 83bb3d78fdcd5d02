import { captured, patch } from "../../internal/globals/patch.ts";
import { BOOLEAN, check, isObject, problemsOf, refuse } from "../../internal/options.ts";
import { isLogging } from "../../internal/record/reporter.ts";
import { isError } from "../../internal/values/brand.ts";
import { display, headlineOf } from "../../internal/values/display.ts";
import { LOGGER } from "../../log/internal.ts";
import { logHelper } from "../../log/log_helper.ts";
import type { Fields, Logger } from "../../log/types.ts";
import { logAsRead, readLevel } from "./_line_level.ts";

/** Options for {@linkcode captureConsole}. */
export interface CaptureConsoleOptions {
  /**
   * Reads a call's level from the start of its message, as in `console.log("[WARN] slow")`, and
   * leaves that word out. A message that names none gets the level of its method.
   *
   * It knows the same forms as {@linkcode LogStreamOptions.detectLevel}.
   */
  detectLevel?: boolean;
}

const LEVELS = {
  trace: "trace",
  debug: "debug",
  log: "info",
  info: "info",
  warn: "warn",
  error: "error",
} as const;

/**
 * Sends the calls of `console.trace`, `debug`, `log`, `info`, `warn` and `error` to a logger, and
 * returns the function that undoes that. Objects become fields, and so are redacted: the first
 * error as `error`, and the others as `args`.
 *
 * What the logger and its handlers write to the console while they handle a record goes to the real
 * one.
 *
 * The exception is a handler of yours that writes after an `await`. It must keep the original
 * `console` method and call that, or it would log its own output for ever.
 *
 * @example
 * ```ts
 * import { captureConsole, memoryHandler } from "@scope/kit/handlers";
 * import { createLogger } from "@scope/kit/log";
 * import { assertEquals } from "@std/assert";
 *
 * const handler = memoryHandler();
 * const restore = captureConsole(createLogger({ handler }));
 * console.warn("%d left of", 2, { token: "abc" });
 * restore();
 * assertEquals(handler.records[0].message, "2 left of");
 * assertEquals(handler.records[0].fields, { args: [{ token: "[REDACTED]" }] });
 * ```
 */
export function captureConsole(logger: Logger, options: CaptureConsoleOptions = {}): () => void {
  check("capture the console", "logger", LOGGER, logger);
  refuse("capture the console", problemsOf(options, { detectLevel: BOOLEAN }));
  const { detectLevel } = options;
  let active = true;
  const undo = Object.entries(LEVELS).map(([name, level]) => {
    const method = name as keyof typeof LEVELS;
    const original = console[method];
    const capture = logHelper((...args: unknown[]) => {
      if (active && method === "error") captured.onError?.(args);
      if (!active || isLogging()) {
        original.apply(console, args);
      } else if (detectLevel && typeof args[0] === "string") {
        const [message, fields] = read(args);
        const found = readLevel(message) ?? { level, message };
        logAsRead(logger, found.level, found.message, fields);
      } else if (logger.enabled(level)) logger[level](...read(args));
    });
    return patch(console, method, capture);
  });
  return () => {
    active = false;
    for (const restore of undo) restore();
  };
}

function read([...args]: unknown[]): [string, Fields] {
  const objects: object[] = [];
  /** A primitive's text. An object is set aside, because a message is not searched for its keys. */
  const textOf = (value: unknown) => isObject(value) ? void objects.push(value) : display(value);
  const words = [];
  if (typeof args[0] === "string" && args.length > 1) {
    words.push((args.shift() as string).replace(/%[sdifoOjc%]/g, (verb) => {
      if (verb === "%%" || args.length === 0) return verb === "%%" ? "%" : verb;
      const value = args.shift();
      return verb === "%c"
        ? ""
        : textOf(value) ?? (isError(value) ? headlineOf(value) : "[object]");
    }));
  }
  const message = [...words, ...args.map(textOf)].filter((word) => word !== undefined).join(" ");
  const error = objects.find(isError);
  const others = objects.filter((object) => object !== error);
  return [message || (error ? headlineOf(error) : ""), {
    error,
    args: others.length > 0 ? others : undefined,
  }];
}
