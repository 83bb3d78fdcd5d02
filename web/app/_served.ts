// The way from Hono's context to the exchange of its request.
import type { Context } from "hono";
import { matchedRoutes } from "hono/route";
import { attachExchange, Served } from "../../handlers/internal.ts";
import { answersAt } from "./_routes.ts";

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
