import { intercept } from "../../../internal/globals/patch.ts";
import { problemsOf, refuse } from "../../../internal/options.ts";
import { isThenable } from "../../../internal/record/reporter.ts";
import { peek } from "../../../internal/values/peek.ts";
import { pathOf } from "../_path.ts";
import { CLIENT_LEFT, Served, SERVING_RULES } from "../_served.ts";
import { turnedAway } from "../answers/_answer.ts";
import type { WrapFetchOptions } from "../options.ts";
import { answerNodeError, rawOf, send } from "./_write_answer.ts";
import type { NodeMiddleware } from "./types.ts";

/**
 * Makes middleware that does for `node:http`, Express, Nest and Fastify what {@linkcode wrapFetch}
 * does for a `fetch` handler: a request id, a logger for the request, and one closing record. If
 * `next` throws or rejects, as a plain handler of `node:http` may, that is answered as a problem.
 *
 * The record is written when the response has ended. If the client leaves before that, it has
 * `aborted: true`, and the status 499 unless one had been sent.
 *
 * The field `ip` obeys Express's `trust proxy` and Fastify's `trustProxy`.
 *
 * @example
 * ```ts
 * import { createServer } from "node:http";
 * import { logNodeRequests, requestLogger } from "@scope/kit/handlers";
 *
 * const logged = logNodeRequests();
 * const server = createServer((req, res) =>
 *   logged(req, res, () => {
 *     requestLogger(req).info("greeting"); // INFO: greeting [requestId=…]
 *     res.end("hello");
 *   })
 * ); // and then server.listen(8000)
 * ```
 */
export function logNodeRequests(options: WrapFetchOptions = {}): NodeMiddleware {
  refuse("log requests", problemsOf(options, SERVING_RULES));
  const own = { ...options };

  return (request, response, next) => {
    const [req, res] = [rawOf(request), rawOf(response)];
    const refusal = next && !Served.of(req) && turnedAway();
    if (refusal) return void send(refusal, response);
    const { method = "GET", originalUrl: url = req.url ?? "" } = req;
    const router = peek(peek(req, "app"), "_router") ?? peek(peek(req, "app"), "router"); // Express 4, 5
    const served = new Served(req, {
      method,
      url,
      header: (name) => req.headers[name],
      // Express and Fastify give a forwarded address only if they are told to trust a proxy.
      address: () => peek(request, "ip") ?? peek(peek(req, "socket"), "remoteAddress"),
      params: () => [peek(request, "params"), ...expressParams(req, router, pathOf(url))],
    }, own);
    // Through a constant. V8 puts a function that is assigned straight to a property into its old
    // generation, which would keep this whole request alive until a full collection.
    const route = () => peek(peek(request, "routeOptions"), "url") ?? expressRoute(req, url);
    served.route = route;
    if (!res.headersSent) res.setHeader(served.idHeader, served.id);
    // Events such as a body's `end` come from the socket, which is in no request's scope.
    for (const emitter of served.hasScope ? [req, res] : []) {
      intercept(emitter, ["emit"], (emit) => served.run(emit));
    }

    const end = (isWhole: boolean) => {
      if (!isWhole && !served.ending) served.end({ aborted: true });
      served.finish(isWhole || res.headersSent ? res.statusCode : CLIENT_LEFT);
    };
    res.once("finish", () => end(true));
    res.once("close", () => end(peek(res, "writableFinished") === true));

    const fail = (error: unknown) =>
      void answerNodeError(served, error, request, response, { debug: own.debug });
    try {
      const result = next && served.run(next);
      if (isThenable(result)) result.then(undefined, fail);
    } catch (error) {
      fail(error);
    }
  };
}

// What Express's router knows of a request.

/** The route's pattern, after the path at which its router is mounted. */
function expressRoute(req: object, url: string): string | undefined {
  const pattern = peek(peek(req, "route"), "path");
  if (typeof pattern !== "string") return undefined;
  // Express forgets that path when an error leaves the router. It is what the pattern has not matched.
  const [steps, own] = [url.split("?")[0], pattern].map((path) => path.split("/").filter(Boolean));
  const rest = /[*?{(]/.test(pattern) ? [] : steps.slice(0, Math.max(0, steps.length - own.length));
  const base = peek(req, "baseUrl") || rest.map((step) => `/${step}`).join("");
  return base && pattern === "/" ? `${base}` : `${base}${pattern}`;
}

/** A layer's parameters, and the part of the path that it has matched. */
interface Match {
  readonly params: unknown;
  readonly path: string;
}

/** A route, a middleware or a mounted router. Before Express 5.3 it keeps its last match itself. */
interface Layer extends Match {
  readonly route?: unknown;
  readonly handle?: unknown;
  match(path: string): Match | boolean;
}

/**
 * The parameters of each layer that a path matches. `req.params` has only the last layer's, and none
 * once an error has left it, or if a middleware has answered before the route was reached.
 */
function expressParams(req: object, router: unknown, path: string): unknown[] {
  const layers = peek(router, "stack");
  if (!Array.isArray(layers)) return [];
  const reached = peek(req, "route");
  return layers.flatMap((layer: Layer) => {
    try {
      if (reached && layer.route && layer.route !== reached) return [];
      const found = layer.match(path);
      if (!found) return [];
      const match = found === true ? layer : found;
      const rest = path.slice(match.path.replace(/\/$/, "").length) || "/";
      return [match.params, ...expressParams(req, layer.handle, rest)];
    } catch {
      return []; // a parameter cannot be decoded
    }
  });
}
