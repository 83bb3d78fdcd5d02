/**
 * Formatting, slicing that never splits a character, and random strings.
 *
 * ```ts
 * import { format, truncate } from "@scope/kit/txt";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(truncate(format("hello, {}", "wörld"), 12, "…"), "hello, w…");
 * ```
 *
 * @module
 */

export * from "./between.ts";
export * from "./fill.ts";
export * from "./format.ts";
export * from "./print.ts";
export * from "./random.ts";
export * from "./squish.ts";
export * from "./substring.ts";
export * from "./truncate.ts";
