import { registry } from "../internal/flow/registry.ts";
import { snapshot } from "../internal/record/record_of.ts";
import { KitLogger } from "./_logger.ts";
import { MAX_RECORD_BYTES } from "./_settings.ts";
import { log } from "./log.ts";

/**
 * Returns the plain copy of a value that the default {@linkcode log} would write, with its secrets
 * hidden. Use it for what a program shows outside the log, such as a table or `--json` output.
 *
 * `redact.paths` start at the top of the value, and at the top of each row if it is an array. No
 * middleware runs. Output must be whole, so it is cut only past 64 MiB, and not at `maxRecordBytes`.
 *
 * @example
 * ```ts
 * import { redact } from "@scope/kit/log";
 * import { assertEquals } from "@std/assert";
 *
 * const rows = [{ url: new URL("redis://app:hunter2@cache"), apiKey: "k1" }];
 * assertEquals(redact(rows), [{ url: "redis://app:[REDACTED]@cache", apiKey: "[REDACTED]" }]);
 * ```
 */
export function redact(value: string): string;
/** An array gives an array. */
export function redact(value: readonly unknown[]): unknown[];
/** Any other value gives JSON-safe data, or `undefined` if a log would leave it out. */
export function redact(value: unknown): unknown;
export function redact(value: unknown): unknown {
  registry().rereadEnv?.(Date.now(), true);
  const { rules } = KitLogger.originOf(log)!.family;
  const paths = Array.isArray(value) ? rules.paths?.orBelowAny() : rules.paths;
  return snapshot(value, { ...rules, maxBytes: MAX_RECORD_BYTES }, paths);
}
