import { check, FUNCTION } from "../../internal/options.ts";
import { isThenable } from "../../internal/record/reporter.ts";
import { logHelper } from "../log_helper.ts";
import type { DebugOptions } from "./options.ts";
import { startTimer } from "./start_timer.ts";

/**
 * Runs `work`, logs how long it took, and returns its result. If that is a promise, the time runs
 * until it settles. A failure is logged as `failed: true`, and thrown on.
 *
 * @example
 * ```ts
 * import { measure } from "@scope/kit/log";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(await measure("load", () => Promise.resolve(7)), 7); // INFO: load [durationMs=0.02]
 * ```
 */
export const measure: <T>(
  name: string,
  work: () => T,
  options?: DebugOptions,
) => T extends PromiseLike<infer Result> ? Promise<Result> : T = /* @__PURE__ */ logHelper(
  (name: string, work: () => unknown, options?: DebugOptions) => {
    check("use measure", "work", FUNCTION, work);
    const timer = startTimer(name, options);
    const failed = logHelper((error: unknown) => {
      timer.stop({ failed: true });
      throw error;
    });
    try {
      const result = work();
      if (isThenable(result)) {
        return Promise.resolve(result).then((value) => (timer.stop(), value), failed);
      }
      timer.stop();
      return result;
    } catch (error) {
      failed(error);
    }
  },
) as never;
