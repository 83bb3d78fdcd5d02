// The one exception to "values → record → bytes". When nothing stands between a logger and a
// `jsonHandler` with no format options, nobody can see the record, so it is not made: the values go
// straight to the bytes that it would have given. tests/handlers/json_shortcut_test.ts holds the two
// ways equal.
import type { Call } from "./record_of.ts";
import type { Rules } from "./rules.ts";

/**
 * Writes a call's line. It writes nothing and returns false if the line would be too large, or may
 * repeat a value that is hidden in it.
 */
export type JsonShortcut<Level extends string> = (call: Call<Level>, rules: Rules) => boolean;

/**
 * The shortcut's key. It is on the `handle` function, and not on the handler, so that
 * `{ ...handler, handle }` and a spy are never bypassed.
 */
export const JSON_SHORTCUT: unique symbol = /* @__PURE__ */ Symbol();
