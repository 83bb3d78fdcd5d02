import { answeredErrors } from "../../internal/http/statuses.ts";
import {
  BOOLEAN,
  FUNCTION,
  integer,
  problem,
  problemsOf,
  refuse,
} from "../../internal/options/rules.ts";
import { peek } from "../../internal/values/peek.ts";
import { KitLogger, LEVEL, LOGGER } from "../../log/internal.ts";
import { log } from "../../log/log.ts";
import type { Level, Logger } from "../../log/types.ts";
import { problemResponse } from "./_answer.ts";
import { writeClosingRecord } from "./_closing.ts";
import { type Exchange, Exchanges } from "./_exchange.ts";
import { holdRecords } from "./_hold.ts";
import { requestIdOf, traceIdOf } from "./_ids.ts";
import { type Ending, isFeed, watchBody } from "./_watch_body.ts";

/** Options for {@linkcode wrapFetch}. */
export interface WrapFetchOptions {
  /** Where the requests are logged. The default is `log`. */
  logger?: Logger;
  /** Sends whole errors to the client, stacks and context included. For development only. */
  debug?: boolean;
  /**
   * Holds the records of {@linkcode requestLogger} from this level up to the logger's own, and
   * writes them only if the request ends in a 5xx or a broken feed.
   */
  hold?: Level;
  /** How many records one request may hold. The oldest make room. The default is 200. */
  maxHeld?: number;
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
    ...problemsOf(options, {
      logger: LOGGER,
      debug: BOOLEAN,
      hold: LEVEL,
      maxHeld: integer(1),
    }),
  ]);
  const { logger = log, debug, hold, maxHeld = 200 } = options;
  const family = KitLogger.originOf(logger)?.family;

  return async function (this: unknown, request, ...rest) {
    const started = performance.now();
    const outer = Exchanges.get(request); // wrapped twice, as an app inside another may be
    const requestId = outer && !outer.closed
      ? outer.requestId
      : requestIdOf(request.headers) ?? crypto.randomUUID();
    const traceId = traceIdOf(request.headers);
    // Not even an undefined `traceId`, which as part of the scope would hide the one from
    // `extract`.
    const ids = traceId ? { requestId, traceId } : { requestId };
    const exchange: Exchange = {
      requestId,
      logger: logger.with(ids),
      annotated: undefined,
      failure: undefined,
      closed: false,
    };
    Exchanges.set(request, exchange);
    const release = hold && holdRecords(exchange.logger, logger, hold, maxHeld);

    let response: Response | undefined;
    let ending: Ending;
    try {
      const run = () => handler.call(this, request, ...rest);
      // Without a context the ids would end at the first await, which is worse than having none.
      response = await (family?.context ? logger.scope(ids, run) : run());
      // Bun's handler returns nothing after `server.upgrade()`. Anywhere else, that is a bug.
      if (response !== undefined || !hasMethod(rest[0], "upgrade")) {
        if (typeof response?.status !== "number" || !hasMethod(response.headers, "set")) {
          refuse("answer request", [
            problem("the handler's result", ["a Response", () => false], response),
          ]);
        }
        if (exchange.failure) ending = exchange.failure;
        else if (answeredErrors.has(response!)) ending = { error: answeredErrors.get(response!) };
        response = echoId(response!, requestId);
      }
    } catch (error) {
      ending = { error };
      response = echoId(problemResponse(error, logger, { requestId, debug }), requestId);
    }
    if (outer && !outer.closed) Exchanges.set(request, outer);

    const status = response?.status ?? 101;
    const close = (late?: Ending) => {
      if (exchange.closed) return;
      exchange.closed = true;
      const duration = performance.now() - started;
      writeClosingRecord(request, exchange, { status, duration, ending: late ?? ending, release });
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
