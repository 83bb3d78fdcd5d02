import { asError } from "../to_error.ts";
import { toWire } from "./_json.ts";
import type { SerializedError } from "./types.ts";

/**
 * Turns an error, with its fields, causes and members, into JSON-safe data from which
 * {@linkcode deserialize} makes it again. It hides only what is wrapped in `secret()`, so it is for
 * your own queues and stores; clients get {@linkcode toResponse}.
 *
 * A cycle is marked `[Circular]`. Data deeper than 256 levels, or past a million values, is cut and
 * marked `[Truncated]`.
 *
 * @example
 * ```ts
 * import { KitError, serialize } from "@scope/kit/errors";
 * import { assertEquals } from "@std/assert";
 *
 * const error = new KitError("no row", { code: "NO_ROW", stack: false });
 * assertEquals(serialize(error), { name: "KitError", message: "no row", code: "NO_ROW" });
 * ```
 */
export function serialize(error: unknown): SerializedError {
  return toWire(asError(error));
}
