import { check, FUNCTION } from "../../internal/options.ts";
import { REDACTED } from "../../internal/values/markers.ts";
import { squish } from "../../txt/cleaning/squish.ts";
import { ellipsize } from "../../txt/slicing/ellipsize.ts";
import { callingFrameOf, logHelper } from "../log_helper.ts";
import { shortPlace, targetOf, visible } from "./_target.ts";
import type { DebugOptions } from "./options.ts";

/**
 * Logs the place of the call, an expression's text and its value, and returns the value. A
 * promise's value is logged when it comes. The value is hidden if the expression ends in a
 * sensitive key.
 *
 * @example
 * ```ts
 * import { dbg } from "@scope/kit/log";
 * import { assertEquals } from "@std/assert";
 *
 * const cart = { total: 42 };
 * assertEquals(dbg(() => cart.total), 42); // INFO: cart.ts:2 cart.total [value=42]
 * ```
 */
export const dbg: <T>(expression: () => T, options?: DebugOptions) => T = /* @__PURE__ */ logHelper(
  <T>(expression: () => T, options?: DebugOptions): T => {
    check(
      "use dbg",
      "the argument",
      { expected: "a function, as in dbg(() => total)", test: FUNCTION.test },
      expression,
    );
    const { logger, level, enabled, redaction } = targetOf("dbg", options);
    const value = expression();
    if (!enabled) return value;

    const text = squish(String(expression).replace(/^(async\s*)?\(\)\s*=>/, ""));
    const message = `${shortPlace(callingFrameOf(new Error(), 0))} ${ellipsize(text, 200)}`;
    const lastName = text.slice(-100).match(/[\w-]+/g)?.at(-1) ?? "";
    const fieldsFor = (value: unknown) => ({
      value: redaction.judge(lastName)?.(value) ? REDACTED : visible(value),
    });
    if (!(value instanceof Promise)) {
      logger[level](message, fieldsFor(value));
      return value;
    }
    // The promise that is returned still rejects, so a failure that nobody handles is not hidden.
    return value.then((result) => (logger[level](message, fieldsFor(result)), result)) as T;
  },
);
