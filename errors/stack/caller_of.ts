import type { Frame } from "../../internal/stack.ts";
import { frames } from "./frames.ts";

/**
 * The place in the program that made an error: the first of its {@linkcode frames} that is not the
 * runtime's own. Undefined for an error without a stack.
 *
 * @example
 * ```ts
 * import { callerOf } from "@scope/kit/errors";
 * import { assertEquals } from "@std/assert";
 *
 * const stack = "Error\n    at open (node:fs:1:2)\n    at load (file:///app/users.ts:12:9)";
 * assertEquals(callerOf({ stack })?.function, "load");
 * ```
 */
export function callerOf(error: unknown): Frame | undefined {
  return frames(error).find(({ file }) => !/^(node:|ext:|bun:|internal:|native$)/.test(file));
}
