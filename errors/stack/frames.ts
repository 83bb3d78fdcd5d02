import { type Frame, parseFrames, stackLines } from "../../internal/stack.ts";
import { messageOf, peek } from "../../internal/values/peek.ts";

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

/** The kit's folder, as this engine's stacks spell it; `""` in a bundle, where it has none. */
let root: string | undefined;

/** Whether a file is part of the kit, or of another installed copy of it. */
export function isKitFile(file: string): boolean {
  if (root === undefined) {
    // Not `import.meta.url`, which some bundles lack, and which a source map does not change.
    const here = parseFrames(stackLines(new Error().stack ?? "", "Error", ""))[0]?.file ?? "";
    // The npm build has its modules joined, in `_kit`.
    root = /^(.*)(?:errors[/\\]stack[/\\]frames|_kit[/\\][\w-]+)\.[jt]s$/.exec(here)?.[1] ?? "";
  }
  if (/[/\\]@scope[/\\]kit[/\\](dist|\d)/.test(file)) return true;
  return root !== "" && file.startsWith(root) &&
    /^(internal|txt|errors|log|handlers|web|_kit)[/\\]/.test(file.slice(root.length));
}
