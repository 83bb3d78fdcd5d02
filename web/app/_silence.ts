// What a handler returns, seen before any middleware sees it.
import type { Context, Env, Handler, Hono, Schema } from "hono";
import { COMPOSED_HANDLER } from "hono/utils/constants";
import type { StatusCode } from "hono/utils/http-status";
import { isThenable } from "../../internal/delivery/route.ts";
import { answeredErrors } from "../../internal/http/statuses.ts";
import { problem, refuse } from "../../internal/options/rules.ts";
import { peek } from "../../internal/values/peek.ts";
import { reportError } from "./_failure.ts";
import { isEndpoint } from "./_routes.ts";

/**
 * Has each handler that is added from now on answer with the status that it set, or else 204. It
 * cannot be left to a middleware: those in between would see no response, and Hono takes the result
 * of their `return next()` for one.
 */
export function answerSilence<E extends Env, S extends Schema, Base extends string>(
  { router }: Hono<E, S, Base>,
): void {
  const add = router.add.bind(router);
  router.add = (method, path, [original, route]) => {
    const isLast = isEndpoint(route);
    const fill = (c: Context) => {
      if (c.finalized) return undefined;
      const { status } = c.newResponse(null);
      // A middleware that stops without a word may have meant to refuse: that is no success.
      if (status === 200 && !isLast) {
        throw new TypeError("A middleware neither answered nor awaited next()");
      }
      return c.newResponse(null, status === 200 ? 204 : status as StatusCode);
    };
    const complete = (c: Context, result: unknown) => {
      // `return next()` gives the context.
      if (result === undefined || result === null || result === c) return fill(c);
      if (c.finalized) return result; // Hono ignores it
      if (typeof peek(result, "status") !== "number" || !peek(result, "headers")) {
        refuse("answer request", [
          problem("the handler's result", ["a Response", () => false], result),
        ]);
      }
      // A later middleware may copy the response, and with that lose the way to its error.
      const response = result as Response;
      if (answeredErrors.has(response)) {
        reportError(c, answeredErrors.get(response), response.status);
      }
      return response;
    };
    const handler: Handler = (c, next) => {
      const result = original(c, next);
      return isThenable(result) ? result.then((late) => complete(c, late)) : complete(c, result);
    };
    // That is how Hono marks a wrapper. The route has it too, for an app that this one is mounted
    // in.
    route.handler = Object.assign(handler, { [COMPOSED_HANDLER]: original });
    add(method, path, [handler, route]);
  };
}
