import { registry } from "../internal/globals/registry.ts";
import { snapshot } from "../internal/record/record_of.ts";
import { KitLogger } from "./_logger.ts";
import { MAX_RECORD_BYTES } from "./_settings.ts";
import { log } from "./log.ts";

/**
 * The shape of a value's copy. A member with a sensitive name is text there, whatever it was.
 *
 * @internal
 */
type Redacted<T> = T extends string ? string
  : T extends number | boolean | null | undefined ? T | string
  : T extends readonly (infer Item)[] ? Redacted<Item>[]
  : T extends Error | Iterable<unknown> | { toJSON(): unknown } ? unknown
  : T extends object ? { [Key in keyof T]: Redacted<T[Key]> }
  : unknown;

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
 * assertEquals(redact(rows).map((row) => row.apiKey.length), [10]);
 * ```
 */
export function redact<T>(value: T): Redacted<T> {
  registry().rereadEnv?.(Date.now(), true);
  const { rules } = KitLogger.originOf(log)!.family;
  const paths = Array.isArray(value) ? rules.paths?.orBelowAny() : rules.paths;
  return snapshot(value, { ...rules, maxBytes: MAX_RECORD_BYTES }, paths) as Redacted<T>;
}
