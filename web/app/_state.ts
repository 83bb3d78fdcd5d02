// What the pieces of the web layer tell each other about one request.
import type { Context } from "hono";
import type { Catalog } from "../../txt/translation/create_catalog.ts";
import type { StatusHandlers } from "./answers/status_types.ts";

export interface State {
  debug: boolean;
  catalog: Catalog | undefined;
  /** The tables in force, the innermost first. */
  handlers: readonly StatusHandlers[];
  /** The status that a status handler has answered, so that none is asked twice. */
  answered: number;
  trim: (<T>(data: T) => T) | undefined;
  refuseUnknown: boolean;
  /** The parts of the request that have been validated. */
  validated: string[];
  /** The settings that came after the last `validate`, and so have changed nothing. */
  tooLate: string | undefined;
  /** The body's limit, and its failure once a reader has gone past it. */
  bodyLimit: { maxBytes: number; passed?: unknown } | undefined;
  /** What must be checked when all middleware has run, and before the handler does. */
  checks: Check[];
}

/** Gives the response that refuses a request, or nothing. */
export type Check = (c: Context) => Response | undefined | Promise<Response | undefined>;

const STATE = /* @__PURE__ */ Symbol("state");

/** Most requests need no state, and none is made for them. */
export function stateIfAny(c: Context): State | undefined {
  return c.get(STATE);
}

export function stateOf(c: Context): State {
  let state: State | undefined = c.get(STATE);
  if (state === undefined) {
    state = {
      debug: false,
      catalog: undefined,
      handlers: [],
      answered: 0,
      trim: undefined,
      refuseUnknown: false,
      validated: [],
      tooLate: undefined,
      bodyLimit: undefined,
      checks: [],
    };
    c.set(STATE, state);
  }
  return state;
}
