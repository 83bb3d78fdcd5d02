import { KitError } from "../../../errors/kit_error.ts";
import { NotFoundError } from "../../../errors/standard.ts";
import { honoPatterns } from "../../../handlers/internal.ts";
import { BOOLEAN, OBJECT, problemsOf, refuse } from "../../../internal/options.ts";
import { readStrictly } from "../../validation/_raw_body.ts";
import type { Context, Env, Hono, Schema } from "../_hono.ts";
import { isEndpoint } from "../_routes.ts";
import { servedOf, stateOf } from "../_state.ts";
import { answer, answerError, settle } from "./_answer.ts";
import { watchHandlers } from "./_watch_handlers.ts";
import { problemsOfHandlers } from "./status_handlers.ts";
import type { StatusHandlers } from "./status_types.ts";

/** Options for {@linkcode answerProblems}. */
export interface AnswerProblemsOptions {
  /** Sends whole errors to the client, stacks and context included. For development only. */
  debug?: boolean;
  /** What replaces or extends the default, which is a problem response. */
  statusHandlers?: StatusHandlers;
}

/**
 * Makes an existing Hono app answer as {@linkcode createApp}'s does: a problem response for
 * whatever is thrown and for a bare failing status, 404, 405 with `Allow`, and 204 from a handler
 * with nothing to say. Call it before adding routes. It sets the app's `onError` and `notFound`.
 *
 * @example
 * ```ts
 * import { answerProblems } from "@scope/kit/web";
 * import { assertEquals } from "@std/assert";
 * import { Hono } from "hono";
 *
 * const app = new Hono();
 * answerProblems(app);
 * app.get("/", (c) => c.text("hello"));
 * const response = await app.request("/", { method: "DELETE" });
 * assertEquals([response.status, response.headers.get("allow")], [405, "GET, HEAD"]);
 * ```
 */
export function answerProblems<E extends Env, S extends Schema, Base extends string>(
  app: Hono<E, S, Base>,
  options: AnswerProblemsOptions = {},
): void {
  const problems = problemsOf(options, { debug: BOOLEAN, statusHandlers: OBJECT });
  if (OBJECT.test(options?.statusHandlers)) {
    problems.push(...problemsOfHandlers(options.statusHandlers!));
  }
  const { routes } = app;
  if (routes.some((route, i) => isEndpoint(route, routes.slice(i + 1)))) {
    problems.push("the app already has routes, which it would miss");
  }
  refuse("answer problems", problems);
  const debug = options.debug === true;
  const tables = options.statusHandlers ? [{ ...options.statusHandlers }] : [];

  const enter = (c: Context) => {
    const state = stateOf(c);
    state.debug = debug;
    if (!state.handlers.includes(tables[0])) state.handlers = [...tables, ...state.handlers];
  };
  // Most requests succeed, and with no options there is nothing to tell their state.
  const prepare = debug || tables.length > 0 ? enter : undefined;
  app.use((c, next) => (prepare?.(c), readStrictly(c.req), settle(c, next)));
  watchHandlers(app);
  // An earlier middleware may fail before the one above has run.
  app.onError((error, c) => (prepare?.(c), answerError(c, error)));
  app.notFound((c) => {
    prepare?.(c);
    const { method, path } = c.req;
    const allowed = methodsFor(app, path);
    // A handler that calls `c.notFound()` was reached by a method that is allowed.
    if (allowed.length === 0 || allowed.includes(method) || allowed.includes("ALL")) {
      return answer(c, new NotFoundError(undefined, { stack: false }), 404);
    }
    const served = servedOf(c);
    if (served) served.patterns = () => honoPatterns(app, path);
    c.header("allow", [...new Set(allowed)].join(", "));
    const error = new KitError(`${method} is not allowed here`, {
      status: 405,
      code: "METHOD_NOT_ALLOWED",
      stack: false,
    });
    return answer(c, error, 405);
  });
}

/**
 * The methods for which a path has a handler. Hono's `methodNotAllowed` counts middleware too: after
 * `app.get("/*", serveStatic())` it would answer 405 to a POST to any path that does not exist.
 */
function methodsFor<E extends Env, S extends Schema, Base extends string>(
  { routes, router }: Hono<E, S, Base>,
  path: string,
): string[] {
  return [...new Set(routes.map((route) => route.method))].filter((method) => {
    const matched = router.match(method, path)[0].map(([[, route]]) => route);
    return matched.some((route, i) => {
      // A wildcard may be middleware for a later route that this path does not match, so it is
      // judged against all of those.
      const later = route.path.includes("*")
        ? routes.slice(routes.indexOf(route) + 1)
        : matched.slice(i + 1);
      return route.method === method && isEndpoint(route, later);
    });
  }).flatMap((method) => method === "GET" ? ["GET", "HEAD"] : [method]);
}
