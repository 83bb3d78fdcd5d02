import { filtering } from "./_wrap.ts";
import type { Wrapper } from "./wrapper.ts";

/**
 * Makes a handler that only counts its records, in `dropped`. To skip making them at all, use the
 * level `"silent"`.
 *
 * @example
 * ```ts
 * import { discard } from "@scope/kit/handlers";
 * import { createLogger } from "@scope/kit/log";
 * import { assertEquals } from "@std/assert";
 *
 * const handler = discard();
 * createLogger({ handler }).info("unseen");
 * assertEquals(handler.dropped, 1);
 * ```
 */
export function discard(): Wrapper {
  return filtering({ handle() {} }, () => false, () => false);
}
