import { runningTimings } from "../../internal/globals/ambient.ts";
import { roundedMs } from "../../internal/time.ts";
import { display } from "../../internal/values/display.ts";
import { DISPOSE } from "../_dispose.ts";
import { logHelper } from "../log_helper.ts";
import type { Usable } from "../types.ts";
import { targetOf } from "./_target.ts";
import type { DebugOptions } from "./options.ts";

/** A running timer. `using` stops it at the end of its block. */
export interface Timer extends Usable {
  /** The milliseconds so far, or those that it ran once it has stopped. Asking logs nothing. */
  elapsed(): number;
  /**
   * Logs `durationMs` and any more fields, and returns the milliseconds. Only the first call logs.
   */
  stop(fields?: object): number;
}

/**
 * Starts a timer that logs how long it ran. It only reads the clock, and keeps no process alive.
 * In a request or a job, its time also joins the closing record's `timings`, under its name.
 *
 * @example
 * ```ts
 * import { startTimer } from "@scope/kit/log";
 *
 * {
 *   using timer = startTimer("import");
 *   if (timer.elapsed() > 1000) console.log("still importing");
 * } // INFO: import [durationMs=0.01]
 * ```
 */
export function startTimer(name: string, options?: DebugOptions): Timer {
  const { logger, level } = targetOf("a timer", options);
  const timings = runningTimings(logger);
  const started = performance.now();
  let durationMs: number | undefined;
  const elapsed = () => durationMs ?? roundedMs(performance.now() - started);
  const stop = logHelper((fields?: object) => {
    if (durationMs !== undefined) return durationMs;
    durationMs = elapsed();
    timings?.addTiming(display(name), durationMs);
    logger[level](name, { ...fields, durationMs });
    return durationMs;
  });
  return { elapsed, stop, [DISPOSE]: stop };
}
