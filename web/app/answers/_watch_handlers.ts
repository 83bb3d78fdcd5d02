// What happens just before and after each handler and middleware, where no middleware can see it.
import type { Context, Env, Handler, Hono, Next, Schema } from "hono";
import { HTTPException } from "hono/http-exception";
import { matchedRoutes } from "hono/route";
import { COMPOSED_HANDLER } from "hono/utils/constants";
import type { ContentfulStatusCode, StatusCode } from "hono/utils/http-status";
import { statusOf } from "../../../errors/chain/status_of.ts";
import type { KitError } from "../../../errors/kit_error.ts";
import { toResponse } from "../../../errors/wire/to_response.ts";
import { takeResponse } from "../../../handlers/internal.ts";
import { isObject, problem, refuse } from "../../../internal/options.ts";
import { isThenable } from "../../../internal/record/reporter.ts";
import { peek } from "../../../internal/values/peek.ts";
import { answersAt, isRoute } from "../_routes.ts";
import { type Check, servedOf, stateIfAny, stateOf } from "../_state.ts";
import { answerError } from "./_answer.ts";
import { refusals } from "./_failure.ts";
import { APP, watchSwallowed } from "./_swallowed.ts";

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
function isWatched(c: Context): boolean {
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

// Notices the responses that a context makes, because a handler may forget to return one.

/** The others, such as `redirect` and `render`, call these. */
const MAKERS = ["json", "text", "html", "body", "newResponse"] as const;
const LAST = /* @__PURE__ */ Symbol("lastMade");

type Maker = (data: unknown, ...rest: unknown[]) => unknown;
type Noticed = Record<typeof MAKERS[number], Maker> & { [LAST]?: unknown };

/** Hono 5 has the makers as getters of the class, so a context is moved to a subclass. */
const subclasses = /* @__PURE__ */ new WeakMap<object, object>();

/** The last response that the context has made since it was first asked, or the promise of one. */
function lastMade(c: Context): unknown {
  const own = c as unknown as Noticed;
  if (own[LAST] !== undefined) return own[LAST];
  if (!Object.hasOwn(c, "json")) Object.setPrototypeOf(c, subclassOf(Object.getPrototypeOf(c)));
  else for (const name of MAKERS) own[name] = noticing(c, own[name]);
  return own[LAST] = null;
}

function subclassOf(base: object): object {
  if (!subclasses.has(base)) {
    const subclass = Object.create(base);
    for (const name of MAKERS) {
      Object.defineProperty(subclass, name, {
        get() {
          return noticing(this, Reflect.get(base, name, this));
        },
      });
    }
    subclasses.set(base, subclass);
  }
  return subclasses.get(base)!;
}

function noticing(c: Context, make: Maker): Maker {
  return (data, ...rest) => {
    const served = isObject(data) && data instanceof ReadableStream && servedOf(c);
    if (served) watchSwallowed(data as ReadableStream, served, c.get(APP));
    return (c as unknown as Noticed)[LAST] = make(data, ...rest);
  };
}

// How the kit's middleware refuses a request.

/**
 * A middleware that is a route of its own answers, which works in any app. One inside another
 * function throws, as Hono's own do, so that `some` from `hono/combine` can try the next.
 */
export function refuseRequest(
  c: Context,
  middleware: object,
  error: KitError,
  headers: Record<string, string> = {},
): Promise<Response> {
  if (isRoute(c, middleware)) {
    for (const name in headers) c.header(name, headers[name]);
    return answerError(c, error);
  }
  const res = toResponse(error);
  for (const name in headers) res.headers.set(name, headers[name]);
  const exception = new HTTPException(statusOf(error) as ContentfulStatusCode, { res });
  refusals.set(exception, { error, headers, isAnswered: false });
  return Promise.reject(exception);
}

/** Whether an error is a refusal that only a router's own `onError` has seen. */
function isUnanswered(error: Error | undefined): boolean {
  return refusals.get(error!)?.isAnswered === false;
}
