/**
 * Structured logging that is safe by default. A logger makes a record, and a handler from
 * `@scope/kit/handlers` takes it.
 *
 * ```ts
 * import { createLogger } from "@scope/kit/log";
 *
 * const log = createLogger({ name: "app" });
 * log.info("signed in", { user: "ada", token: "abc" });
 * // [app] INFO: signed in [user=ada token=[REDACTED]]
 * ```
 *
 * @module
 */

export * from "./create_logger.ts";
export * from "./log.ts";
export * from "./log_value.ts";
export * from "./options.ts";
export * from "./secret.ts";
export type { Fields, Handler, Level, Logger, LogMethod, LogRecord, Threshold } from "./types.ts";
