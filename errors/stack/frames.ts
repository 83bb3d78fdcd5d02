import { type Frame, parseFrames, stackLines } from "../../internal/stack.ts";
import { messageOf, peek } from "../../internal/values/peek.ts";
import { isKitFile } from "./_own.ts";

export type { Frame };

/**
 * Reads an error's own stack, innermost call first, as any of V8, JavaScriptCore and SpiderMonkey
 * writes it. Frames without a place, and those in the kit's own files, are left out.
 *
 * In a bundle without source maps the kit's code cannot be told from yours, so only the frames that
 * made the error, such as `wrap`'s, are left out.
 *
 * @example
 * ```ts
 * import { frames } from "@scope/kit/errors";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(frames({ stack: "async*load@https://shop.test:8443/app.js:12:9" }), [
 *   { function: "load", file: "https://shop.test:8443/app.js", line: 12, column: 9 },
 * ]);
 * ```
 */
export function frames(error: unknown): Frame[] {
  const stack = peek(error, "stack");
  if (typeof stack !== "string") return [];
  const lines = stackLines(stack, messageOf(peek(error, "name")), messageOf(error));
  return parseFrames(lines).filter(({ file }) => !isKitFile(file));
}
