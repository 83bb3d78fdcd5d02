import { asError } from "../../errors/_as_error.ts";
import { peek } from "../../errors/_brand.ts";
import { answeredErrors } from "../../errors/wire/_http.ts";
import { toResponse } from "../../errors/wire/to_response.ts";
import { KitLogger } from "../../log/_logger.ts";
import { log } from "../../log/log.ts";
import type { Fields, Logger } from "../../log/types.ts";
import { BOOLEAN, FUNCTION, problem, problemsOf, refuse, withMethods } from "../../txt/_options.ts";
import { type Exchange, exchanges } from "./_exchange.ts";
import { requestIdOf, traceIdOf } from "./_ids.ts";
import { type Ending, isFeed, watchBody } from "./_watch_body.ts";

/** Options for {@linkcode wrapFetch}. */
export interface WrapFetchOptions {
  /** Where the requests are logged. The default is `log`. */
  logger?: Logger;
  /** Sends whole errors to the client, stacks and context included. For development only. */
  debug?: boolean;
}

/**
 * Gives a `fetch` handler a request id, one closing record for each request, and a problem response
 * for whatever it throws. The result takes the same arguments, so it fits `Deno.serve`, `Bun.serve`
 * and a Worker's `fetch`, where it hands the logger's flush to `ctx.waitUntil`.
 *
 * @example
 * ```ts
 * import { KitError } from "@scope/kit/errors";
 * import { wrapFetch } from "@scope/kit/handlers";
 * import { assertEquals } from "@std/assert";
 *
 * const handler = wrapFetch(() => {
 *   throw new KitError("no such page", { category: "not_found", stack: false });
 * });
 * const response = await handler(new Request("http://localhost/"));
 * assertEquals((await response.json()).detail, "no such page");
 * ```
 */
export function wrapFetch<
  In extends Request = Request,
  Rest extends unknown[] = unknown[],
  Out extends Response | undefined = Response,
>(
  handler: (request: In, ...rest: Rest) => Out | PromiseLike<Out>,
  options: WrapFetchOptions = {},
): (request: In, ...rest: Rest) => Promise<Out | Response> {
  refuse("wrap fetch handler", [
    ...FUNCTION[1](handler) ? [] : [problem("handler", FUNCTION, handler)],
    ...problemsOf(options, { logger: withMethods("with", "flush"), debug: BOOLEAN }),
  ]);
  const { logger = log, debug } = options;
  // Without a context the ids would end at the first await, which is worse than never having them.
  const scoped = KitLogger.hasContext(logger);

  return async function (this: unknown, request, ...rest) {
    const started = performance.now();
    const outer = exchanges.get(request); // wrapped twice, as an app inside another may be
    const requestId = outer && !outer.closed
      ? outer.requestId
      : requestIdOf(request.headers) ?? crypto.randomUUID();
    const ids = { requestId, traceId: traceIdOf(request.headers) };
    const exchange: Exchange = {
      requestId,
      logger: logger.with(ids),
      annotated: undefined,
      closed: false,
    };
    exchanges.set(request, exchange);

    let response: Response | undefined;
    let ending: Ending;
    try {
      const run = () => handler.call(this, request, ...rest);
      response = await (scoped ? logger.scope(ids, run) : run());
      // Bun's handler returns nothing after `server.upgrade()`. Anywhere else, that is a bug.
      if (response !== undefined || !hasMethod(rest[0], "upgrade")) {
        if (typeof response?.status !== "number" || !hasMethod(response.headers, "set")) {
          refuse("answer request", [
            problem("the handler's result", ["a Response", () => false], response),
          ]);
        }
        if (answeredErrors.has(response!)) ending = { error: answeredErrors.get(response!) };
        response = echoId(response!, requestId);
      }
    } catch (error) {
      ending = { error };
      response = echoId(toResponse(error, { requestId, debug }), requestId);
    }
    if (outer && !outer.closed) exchanges.set(request, outer);

    const status = response?.status ?? 101;
    const close = (late?: Ending) => {
      if (exchange.closed) return;
      exchange.closed = true;
      writeClosingRecord(request, exchange, status, performance.now() - started, late ?? ending);
      // Workers pass (env, ctx), and other edge hosts just (ctx).
      const host = hasMethod(rest[1], "waitUntil") ? rest[1] : rest[0];
      if (hasMethod(host, "waitUntil")) host.waitUntil(logger.flush());
    };
    // The type comes first: touching `body` takes some servers off their fast path.
    if (
      response && isFeed(response) && request.method !== "HEAD" && response.body?.locked === false
    ) {
      return new Response(watchBody(response.body, close), response);
    }
    close();
    return response as Out;
  };
}

function hasMethod<K extends string>(
  value: unknown,
  name: K,
): value is Record<K, (argument: unknown) => unknown> {
  return typeof peek(value, name) === "function";
}

function echoId(response: Response, requestId: string): Response {
  if (response.status < 200) return response; // an upgrade or a network error cannot be made again
  try {
    response.headers.set("x-request-id", requestId);
  } catch {
    // The headers of a fetched response or a redirect are immutable.
    response = new Response(response.body, response);
    response.headers.set("x-request-id", requestId);
  }
  return response;
}

function writeClosingRecord(
  request: Request,
  exchange: Exchange,
  status: number,
  duration: number,
  ending: Ending,
): void {
  const { logger, annotated, requestId } = exchange;
  const fields: Fields = {
    method: request.method,
    path: /^(?:[^/]*\/\/[^/?#]*)?([^?#]*)/.exec(request.url)![1], // the query may hold secrets
    status,
    durationMs: Math.round(duration * 100) / 100,
  };
  if (annotated) fields.requestId = requestId;
  const failed = ending !== undefined && "error" in ending;
  // `error` has one shape whatever was thrown, because log stores refuse a field that changes type.
  if (failed) fields.error = asError(ending.error);
  else if (ending) fields.aborted = true;
  // A status below 400 with an error is a feed that broke after its headers were sent.
  const level = status >= 400 && status < 500
    ? "warn"
    : status >= 500 || status === 0 || failed
    ? "error"
    : "info";
  (annotated ?? logger)[level]("request", fields);
}
