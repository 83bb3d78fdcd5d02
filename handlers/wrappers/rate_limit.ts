import { integer, OBJECT, refuse } from "../../internal/options.ts";
import type { Handler, Level } from "../../log/types.ts";
import { filtering, problemsByLevel, problemsOfWrapper } from "./_wrap.ts";
import type { Wrapper } from "./wrapper.ts";

/** Options for {@linkcode rateLimit}. */
export interface RateLimitOptions {
  /** The most records of each level in one interval. A level that is not named has no limit. */
  limits: Partial<Record<Level, number>>;
  /** In milliseconds, from a level's first record. The default is 1,000. */
  interval?: number;
}

/**
 * Passes on only so many records of each level in each interval. It goes by the records' own times,
 * and needs no timer.
 *
 * @example
 * ```ts
 * import { memoryHandler, rateLimit } from "@scope/kit/handlers";
 * import { createLogger } from "@scope/kit/log";
 * import { assertEquals } from "@std/assert";
 *
 * const handler = rateLimit(memoryHandler(), { limits: { warn: 2 }, interval: 60_000 });
 * const log = createLogger({ handler });
 * for (let i = 0; i < 5; i++) log.warn("slow");
 * assertEquals(handler.dropped, 3);
 * ```
 */
export function rateLimit(handler: Handler, options: RateLimitOptions): Wrapper {
  refuse("create rate limit", [
    ...problemsOfWrapper(handler, options, { limits: OBJECT, interval: integer(1) }),
    ...problemsByLevel("limits", options?.limits, integer(0)),
  ]);
  const { interval = 1000 } = options;
  const limits = { ...options.limits };
  const periods: Partial<Record<Level, { start: number; count: number }>> = {};
  return filtering(handler, (level) => limits[level] === undefined, ({ level, time }) => {
    const limit = limits[level];
    if (limit === undefined) return true;
    let period = periods[level];
    // The distance either way, so that a clock that is set back does not silence the level.
    if (!period || Math.abs(time - period.start) >= interval) {
      period = periods[level] = { start: time, count: 0 };
    }
    return ++period.count <= limit;
  });
}
