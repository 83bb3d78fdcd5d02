import { type Frame, parseFrames, stackLines } from "../internal/stack.ts";

/**
 * The name of the function that `logHelper` puts around a helper. As text, it survives a minifier.
 */
export const HELPER_NAME = "$logHelper";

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
