import { FUNCTION, OBJECT, problem, refuse, show } from "../../internal/options/rules.ts";
import { settle } from "./_answer.ts";
import type { Context, MiddlewareHandler } from "./_hono.ts";
import { stateOf } from "./_state.ts";

/** What a {@linkcode StatusHandler} is told. */
export interface Failure {
  /** The status. It is already set on the context. */
  status: number;
  /** What was thrown or refused, or else an error that only has the status. */
  error: unknown;
  /** Gives the response of the handler that this one stands in front of. */
  next(): Promise<Response>;
}

/** Writes the body for a failure. Unless it returns a `Response`, the next handler does. */
export type StatusHandler = (c: Context, failure: Failure) => unknown;

/** Handlers by status or by class. A status's own come first, and 422 is not one of `4xx`. */
export interface StatusHandlers {
  /** For one status, from 400 to 599. */
  readonly [status: number]: StatusHandler | undefined;
  /** For any status from 400 to 499 but 422. */
  readonly "4xx"?: StatusHandler;
  /** For any status from 500 to 599. */
  readonly "5xx"?: StatusHandler;
}

/**
 * Middleware that replaces or extends status handlers for a router or a route. It inherits those of
 * the routers above, and leaves them as they are.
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
  if (!OBJECT[1](handlers)) return [problem("statusHandlers", OBJECT, handlers)];
  return Object.entries(handlers).flatMap(([key, handler]) =>
    !/^[45](\d\d|xx)$/.test(key)
      ? [`${show(key)} is not 4xx, 5xx or a status from 400 to 599`]
      : handler === undefined || FUNCTION[1](handler)
      ? []
      : [problem(`the handler for ${key}`, FUNCTION, handler)]
  );
}
