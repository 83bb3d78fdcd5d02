import type { Context, Next } from "hono";
import { handlersAhead } from "../app/_routes.ts";
import { type Check, stateOf } from "../app/_state.ts";
import { checkThenGoOn } from "../app/answers/_watch_handlers.ts";

/** The target of each middleware that `validate` has made. */
export const validators: WeakMap<object, string> = /* @__PURE__ */ new WeakMap();

/**
 * Goes on after a middleware that changes validation. If it has come too late to do so, the request
 * fails before its handler. `check` may refuse it then too.
 */
export function goOnToValidation(
  c: Context,
  name: string,
  next: Next,
  check?: Check,
): Promise<Response | void> {
  const state = stateOf(c);
  if (state.validated.length > 0) state.tooLate = name;
  else if (!check) return next();
  return checkThenGoOn(c, () => {
    if (state.tooLate && !handlersAhead(c).some((handler) => validators.has(handler))) {
      throw new TypeError(`Cannot use ${state.tooLate}(): it must come before validate()`);
    }
    return check?.(c);
  }, next);
}
