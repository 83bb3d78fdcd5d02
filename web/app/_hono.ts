// What of Hono stands in public signatures. `deno doc --lint` takes an npm package's types for
// private ones unless they come through a mark such as this.

/** @internal */
export { Hono } from "hono";
/** @internal */
export type {
  Context,
  ContextVariableMap,
  Env,
  Handler,
  Input,
  MiddlewareHandler,
  Next,
  Schema,
  ToSchema,
} from "hono";
/** @internal */
export type { HonoBase } from "hono/hono-base";
/** @internal */
export type { H, HandlerResponse } from "hono/types";
