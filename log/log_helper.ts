import { keepingFrame } from "../internal/stack.ts";
import { HELPER_NAME } from "./_source.ts";

/**
 * Marks a function that logs for its callers, so that `source` names the caller and not the helper.
 * Use the function that this returns. After an `await` in the helper, its caller is no longer
 * known.
 *
 * @example
 * ```ts
 * import { createLogger, logHelper } from "@scope/kit/log";
 *
 * const log = createLogger({ source: true });
 * const audit = logHelper((action: string) => log.info("audit", { action }));
 * audit("export"); // `source` is this line
 * ```
 */
export function logHelper<F extends (...args: never[]) => unknown>(helper: F): F {
  // The name is written out, because Safari leaves a computed one out of a stack.
  return {
    $logHelper(this: unknown, ...args: never[]) {
      return keepingFrame(helper.apply(this, args));
    },
  }[HELPER_NAME] as F;
}
