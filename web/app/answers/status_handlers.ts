import { FUNCTION, OBJECT, problem, refuse, show } from "../../../internal/options.ts";
import type { MiddlewareHandler } from "../_hono.ts";
import { stateOf } from "../_state.ts";
import { settle } from "./_answer.ts";
import type { StatusHandlers } from "./status_types.ts";

/**
 * Middleware that replaces or extends status handlers for a router or a route. It inherits those of
 * the routers above, and leaves them as they are.
 *
 * For a 404, the handlers under `404` run first, from the innermost router outwards, and then those
 * under `4xx`. A 422 does not go to `4xx`, so that its list of fields is not lost. A handler can call
 * `next()` to get the next one's response, and change that. If one throws, the client gets a bare 500
 * and the log gets both errors.
 *
 * @example
 * ```ts
 * import { createApp, statusHandlers } from "@scope/kit/web";
 * import { assertEquals } from "@std/assert";
 *
 * const app = createApp()
 *   .use("/pages/*", statusHandlers({ 404: (c) => c.html("<h1>No such page</h1>") }));
 * const response = await app.request("/pages/missing");
 * assertEquals([response.status, await response.text()], [404, "<h1>No such page</h1>"]);
 * ```
 */
export function statusHandlers(handlers: StatusHandlers): MiddlewareHandler {
  refuse("set status handlers", problemsOfHandlers(handlers));
  const table = { ...handlers };
  return async (c, next) => {
    const state = stateOf(c);
    const inherited = state.handlers;
    state.handlers = [table, ...inherited];
    await settle(c, next);
    state.handlers = inherited;
  };
}

export function problemsOfHandlers(handlers: StatusHandlers): string[] {
  if (!OBJECT.test(handlers)) return [problem("statusHandlers", OBJECT, handlers)];
  return Object.entries(handlers).flatMap(([key, handler]) =>
    !/^[45](\d\d|xx)$/.test(key)
      ? [`${show(key)} is not 4xx, 5xx or a status from 400 to 599`]
      : handler === undefined || FUNCTION.test(handler)
      ? []
      : [problem(`the handler for ${key}`, FUNCTION, handler)]
  );
}
