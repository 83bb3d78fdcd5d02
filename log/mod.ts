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

export * from "./active_trace.ts";
export * from "./configure.ts";
export * from "./create_logger.ts";
export * from "./debug/dbg.ts";
export * from "./debug/dump.ts";
export * from "./debug/inspect.ts";
export * from "./debug/log_stack.ts";
export * from "./debug/mark.ts";
export * from "./debug/measure.ts";
export * from "./debug/options.ts";
export * from "./debug/start_timer.ts";
export * from "./library_logger.ts";
export * from "./log.ts";
export { logHelper } from "./log_helper.ts";
export * from "./log_value.ts";
export * from "./options.ts";
export * from "./patterns.ts";
export * from "./redact.ts";
export * from "./secret.ts";
export type {
  ConditionalLogger,
  Fields,
  Handler,
  Level,
  Logger,
  LogMethod,
  LogRecord,
  Middleware,
  Threshold,
} from "./types.ts";
