import { type Frame, keepingFrame, parseFrames, stackLines } from "../internal/stack.ts";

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

/**
 * The name of the function that `logHelper` puts around a helper. As text, it survives a minifier.
 */
const HELPER_NAME = "$logHelper";

/** The frames after the first `own` of an error's stack, and after the helpers that follow them. */
export function callingFramesOf({ stack = "" }: Error, own: number): Frame[] {
  const frames = parseFrames(stackLines(stack, "Error", "").slice(own));
  const isMark = (at: number) => frames[at]?.function?.includes(HELPER_NAME);
  let at = 0;
  // A helper's own frame stands above its mark, unless the engine dropped it for a tail call.
  while (isMark(at) || isMark(at + 1)) at++;
  return frames.slice(at);
}

export function callingFrameOf(error: Error, own: number): Frame | undefined {
  return callingFramesOf(error, own)[0];
}
