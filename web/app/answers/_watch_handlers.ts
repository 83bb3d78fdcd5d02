// What happens just before and after each handler and middleware, where no middleware can see it.
import type { Context, Env, Handler, Hono, Next, Schema } from "hono";
import { matchedRoutes } from "hono/route";
import { COMPOSED_HANDLER } from "hono/utils/constants";
import type { StatusCode } from "hono/utils/http-status";
import { takeResponse } from "../../../handlers/internal.ts";
import { problem, refuse } from "../../../internal/options.ts";
import { isThenable } from "../../../internal/record/reporter.ts";
import { peek } from "../../../internal/values/peek.ts";
import { answersAt } from "../_routes.ts";
import { servedOf } from "../_served.ts";
import { type Check, stateIfAny, stateOf } from "../_state.ts";
import { answerError } from "./_answer.ts";
import { lastMade } from "./_made.ts";
import { isUnanswered } from "./_refusal.ts";

const watchers = /* @__PURE__ */ new WeakSet<object>();

/**
 * Wraps each handler that is added from now on. One that returns nothing then answers with the status
 * that it set, or else 204. That cannot be left to a middleware: those in between would see no
 * response, and Hono takes the result of their `return next()` for one.
 */
export function watchHandlers<E extends Env, S extends Schema, Base extends string>(
  { router }: Hono<E, S, Base>,
): void {
  const add = router.add.bind(router);
  router.add = (method, path, [original, route]) => {
    // Hono wraps the routes of a router that has its own `onError`.
    const isComposed = COMPOSED_HANDLER in original;
    function run(c: Context, next: Next): unknown {
      const before = lastMade(c);
      const { routeIndex } = c.req;
      const complete = (result: unknown): unknown => {
        if (isComposed && isUnanswered(c.error)) return replace(c, answerError(c, c.error));
        if (c.finalized) return undefined;
        // `return next()` gives the context, and Hono's wrapper a blank response.
        const isSilent = result === undefined || result === null || result === c ||
          isComposed && result === c.res;
        return isSilent ? fill(c, routeIndex, before) : checked(c, result);
      };
      const result = original(c, next);
      return isThenable(result) ? result.then(complete) : complete(result);
    }
    const handler: Handler = (c, next) =>
      stateIfAny(c)?.checks.length && answersAt(c, c.req.routeIndex)
        ? runChecks(c).then((refusal) => refusal ?? run(c, next))
        : run(c, next);
    watchers.add(handler);
    // That is how Hono marks a wrapper. The route has it too, for an app that this one is mounted in.
    route.handler = Object.assign(handler, { [COMPOSED_HANDLER]: original });
    add(method, path, [handler, route]);
  };
}

/** The answer for a function that has given none. */
function fill(c: Context, index: number, madeBefore: unknown): Response {
  if (c.error) throw c.error; // a router's own `onError` has said nothing
  const made = lastMade(c);
  if (made !== madeBefore && peek(made, "status") !== 204) {
    const status = peek(made, "status");
    throw new TypeError(
      `A handler made a response${status ? ` with status ${status}` : ""}, but did not return it`,
    );
  }
  const { status } = c.newResponse(null);
  // A middleware that stops without a word may have meant to refuse: that is no success.
  if (status === 200 && !answersAt(c, index)) {
    throw new TypeError("A middleware neither answered nor awaited next()");
  }
  return c.newResponse(null, status === 200 ? 204 : status as StatusCode);
}

function checked(c: Context, result: unknown): Response {
  if (typeof peek(result, "status") !== "number" || !peek(result, "headers")) {
    refuse("answer request", [
      problem("the handler's result", { expected: "a Response", test: () => false }, result),
    ]);
  }
  // A later middleware may copy the response, and with that lose the way to its error.
  return takeResponse(servedOf(c), c.req.raw, result as Response);
}

async function replace(c: Context, response: Promise<Response>): Promise<void> {
  c.res = await response;
}

async function runChecks(c: Context): Promise<Response | undefined> {
  for (const check of stateOf(c).checks.splice(0)) {
    const refusal = await check(c);
    if (refusal) return refusal;
  }
  return undefined;
}

/** Whether the handler that will answer is wrapped here. In a plain Hono app it is not. */
export function isWatched(c: Context): boolean {
  let handler: unknown = matchedRoutes(c).at(-1)?.handler;
  while (handler && !watchers.has(handler)) handler = peek(handler, COMPOSED_HANDLER);
  return !!handler;
}

/**
 * Goes on with a request, and checks it just before its handler, when all middleware has had its say
 * however it was wrapped. If that moment cannot be had, it is checked now.
 */
export async function checkThenGoOn(
  c: Context,
  check: Check,
  next: Next,
): Promise<Response | void> {
  if (isWatched(c) && !answersAt(c, c.req.routeIndex)) stateOf(c).checks.push(check);
  else {
    const refusal = await check(c);
    if (refusal) return refusal;
  }
  await next();
}
