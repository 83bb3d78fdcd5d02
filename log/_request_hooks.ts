// A request or a job may ask for the records below its loggers' levels, to write them only if it fails.
// Its own logger has the hold, and passes it to its children. Other loggers find it in the scope.
import { peek } from "../internal/values/peek.ts";
import type { Handler, Level, Logger } from "./types.ts";

/** The key of a {@linkcode Hold} among a scope's fields. Inner scopes inherit it, and no record has it. */
export const HOLD: unique symbol = /* @__PURE__ */ Symbol.for("@scope/kit.hold.1");

/** Other copies of the kit find it in the scope too, so it is a contract between versions. */
export interface Hold {
  /** The rank of the least severe level that it takes. */
  readonly rank: number;
  /** That of the request or job in which this one runs. */
  readonly outer: Hold | undefined;
  /** Takes a record, as the function that writes it. */
  take(write: () => void): void;
}

/** The hold for a logger's records: its own, unless the scope's is one inside that. */
export function holdFor(own: Hold | undefined, scope: unknown): Hold | undefined {
  const scoped = peek(scope, HOLD) as Hold | undefined;
  for (let hold = scoped; hold !== undefined; hold = hold.outer) if (hold === own) return scoped;
  return own ?? scoped;
}

// An error that is logged and then thrown need not be written in full twice. That is safe only within
// one request, job or script, and only if the first record is sure to be written.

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
