// What the pieces of the web layer tell each other about one request.
import type { Context } from "hono";
import { matchedRoutes } from "hono/route";
import { attachExchange, Served } from "../../handlers/internal.ts";
import type { Catalog } from "../../txt/translation/create_catalog.ts";
import { answersAt } from "./_routes.ts";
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

// The way from Hono's context to the exchange of its request.

const SERVED = /* @__PURE__ */ Symbol("served");
const RAW = /* @__PURE__ */ Symbol("raw");

/** Undefined if the request is not being logged. */
export function servedOf(c: Context): Served | undefined {
  return c.get(SERVED) ?? Served.of(c.req.raw);
}

/** Middleware replaces `c.req.raw` to wrap its body. The new request must lead to the same exchange. */
const FOLLOWED_RAW: PropertyDescriptor & ThisType<{ [RAW]: Request }> = {
  configurable: true,
  enumerable: true,
  get() {
    return this[RAW];
  },
  set(request: Request) {
    const served = Served.of(this[RAW]);
    if (served) attachExchange(request, served);
    this[RAW] = request;
  },
};

export function attach(c: Context, served: Served): void {
  c.set(SERVED, served);
  c.set("log", served.logger);
  c.set("requestId", served.id);
  // V8 puts a function that is written straight into a property in its old generation. That would
  // keep the whole request alive until a full collection, which costs more than logging it does.
  const route = () => matchedRoutes(c).find((_, i) => answersAt(c, i))?.path;
  const patterns = () => matchedRoutes(c).map(({ path }) => path);
  served.route = route;
  served.patterns = patterns;
  if (c.req.method === "GET" || RAW in c.req) return; // it has no body to wrap
  Object.defineProperty(Object.assign(c.req, { [RAW]: c.req.raw }), "raw", FOLLOWED_RAW);
}
