// What the pieces of the web layer tell each other about one request.
import type { Context } from "hono";
import type { Catalog } from "../../txt/translation/create_catalog.ts";
import type { StatusHandlers } from "./status_types.ts";

export interface State {
  debug: boolean;
  catalog: Catalog | undefined;
  /** The tables in force, the innermost first. */
  handlers: readonly StatusHandlers[];
  /** The status that a status handler has answered, so that none is asked twice. */
  answered: number;
  trim: (<T>(data: T) => T) | undefined;
  refuseUnknown: boolean;
}

const STATE = /* @__PURE__ */ Symbol("state");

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
    };
    c.set(STATE, state);
  }
  return state;
}
