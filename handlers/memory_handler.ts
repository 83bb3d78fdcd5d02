import { writingAll } from "../log/internal.ts";
import type { Handler, LogRecord } from "../log/types.ts";

/** A handler that keeps its records. */
export interface MemoryHandler extends Handler {
  /** Every record so far, oldest first. Set its `length` to 0 to start again. */
  readonly records: LogRecord[];
}

/**
 * Keeps every record in an array, without a limit. It is meant for tests.
 *
 * @example
 * ```ts
 * import { createLogger } from "@scope/kit/log";
 * import { memoryHandler } from "@scope/kit/handlers";
 * import { assertEquals } from "@std/assert";
 *
 * const handler = memoryHandler();
 * createLogger({ handler }).warn("low disk", { freeBytes: 512n });
 * assertEquals(handler.records[0].fields, { freeBytes: "512" });
 * ```
 */
export function memoryHandler(): MemoryHandler {
  const records: LogRecord[] = [];
  return writingAll({ records, handle: (record) => void records.push(record) });
}
