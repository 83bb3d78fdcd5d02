import { callingFramesOf, logHelper } from "../log_helper.ts";
import { targetOf } from "./_target.ts";
import type { DebugOptions } from "./options.ts";

/**
 * Logs a record with the current stack as `stack`, one line for each call.
 *
 * @example
 * ```ts
 * import { logStack } from "@scope/kit/log";
 *
 * logStack("who closed the pool?");
 * ```
 */
export const logStack: (message?: string, options?: DebugOptions) => void =
  /* @__PURE__ */ logHelper(
    (message: string = "stack", options?: DebugOptions) => {
      const { logger, level, enabled } = targetOf("logStack", options);
      if (!enabled) return;
      const lines = callingFramesOf(new Error(), 0).map((
        { function: name = "<anonymous>", file, line, column },
      ) => `at ${name} (${file}:${line}:${column})`);
      logger[level](message, { stack: lines.join("\n") });
    },
  );
