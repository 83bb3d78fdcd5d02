import { callingFrameOf, logHelper } from "../log_helper.ts";
import { shortPlace, targetOf } from "./_target.ts";
import type { DebugOptions } from "./options.ts";

/**
 * Logs that the program has come to this line.
 *
 * @example
 * ```ts
 * import { mark } from "@scope/kit/log";
 *
 * mark("before the retry"); // INFO: main.ts:1 before the retry
 * ```
 */
export const mark: (label?: string, options?: DebugOptions) => void = /* @__PURE__ */ logHelper(
  (label: string = "mark", options?: DebugOptions) => {
    const { logger, level, enabled } = targetOf("mark", options);
    if (enabled) logger[level](`${shortPlace(callingFrameOf(new Error(), 0))} ${label}`);
  },
);
