import { either, FUNCTION, OBJECT, refuse, STRING } from "../../internal/options.ts";
import { FRACTION, sampler } from "../../internal/sampler.ts";
import type { Handler, Level, LogRecord } from "../../log/types.ts";
import { filtering, problemsByLevel, problemsOfWrapper } from "./_wrap.ts";
import type { Wrapper } from "./wrapper.ts";

/** Options for {@linkcode sample}. */
export interface SampleOptions {
  /** The share of each level to keep, from 0 to 1. A level that is not named is kept whole. */
  rates: Partial<Record<Level, number>>;
  /**
   * A field such as `"requestId"` or `"traceId"`, or a function that gives an id. Records with one
   * id and one rate are all kept or all dropped, in every process. An id that a rate keeps is kept
   * by every higher rate too.
   */
  by?: string | ((record: LogRecord) => unknown);
}

/**
 * Keeps a share of each level's records. Without an id they are evenly spaced, starting with the
 * first.
 *
 * @example
 * ```ts
 * import { memoryHandler, sample } from "@scope/kit/handlers";
 * import { createLogger } from "@scope/kit/log";
 * import { assertEquals } from "@std/assert";
 *
 * const handler = sample(memoryHandler(), { rates: { info: 0.1 }, by: "requestId" });
 * const log = createLogger({ handler });
 * for (let i = 0; i < 100; i++) log.info("tick");
 * assertEquals(handler.dropped, 90);
 * ```
 */
export function sample(handler: Handler, options: SampleOptions): Wrapper {
  refuse("create sampler", [
    ...problemsOfWrapper(handler, options, { rates: OBJECT, by: either(STRING, FUNCTION) }),
    ...problemsByLevel("rates", options?.rates, FRACTION),
  ]);
  const { by } = options;
  const rates = { ...options.rates };
  const samplers: Partial<Record<Level, () => boolean>> = {};
  const idOf = typeof by === "string" ? (record: LogRecord) => record.fields[by] : by;
  return filtering(handler, (level) => (rates[level] ?? 1) === 1, (record) => {
    const rate = rates[record.level];
    if (rate === undefined) return true;
    const id = idOf?.(record);
    if (typeof id === "string" || typeof id === "number") return fractionOf(`${id}`) < rate;
    return (samplers[record.level] ??= sampler(rate))();
  });
}

/** Spreads ids evenly from 0 to 1, even ones that count up: FNV-1a, then a mixing of its bits. */
function fractionOf(id: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < id.length; i++) hash = Math.imul(hash ^ id.charCodeAt(i), 0x01000193);
  hash = Math.imul(hash ^ hash >>> 16, 0x85ebca6b);
  hash = Math.imul(hash ^ hash >>> 13, 0xc2b2ae35);
  return ((hash ^ hash >>> 16) >>> 0) / 2 ** 32;
}
