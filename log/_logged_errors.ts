// An error that is logged and then thrown need not be written in full twice. That is safe only within
// one request, job or script, and only if the first record is sure to be written.
import { peek } from "../internal/values/peek.ts";
import type { Handler, Level, Logger } from "./types.ts";

/** Among the fields of a request or a job: its {@linkcode LoggedErrors}. */
export const LOGGED: unique symbol = /* @__PURE__ */ Symbol.for("@scope/kit.logged.1");

export interface LoggedErrors {
  /** Says that an error has a record of its own, from a logger that descends from `root`. */
  noteLogged(error: object, root: Logger | undefined): void;
}

/** On `handle`, so that a wrapper which spreads a handler does not take it over. */
const WRITES_ALL = /* @__PURE__ */ Symbol.for("@scope/kit.writesAll");

/** Says that a handler leaves out no record on purpose, at any level or at those that pass a test. */
export function writingAll<H extends Handler>(
  handler: H,
  test: (level: Level) => boolean = () => true,
): H {
  Object.assign(handler.handle, { [WRITES_ALL]: test });
  return handler;
}

/** False for a handler of the user's, which may be a filter. */
export function writesAll(handler: Handler, level: Level): boolean {
  return (peek(handler.handle, WRITES_ALL) as ((level: Level) => boolean) | undefined)?.(level) ===
    true;
}
