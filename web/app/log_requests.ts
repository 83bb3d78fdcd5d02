import { isAbortOf, meaningOf, Served } from "../../handlers/internal.ts";
import { wrapFetch } from "../../handlers/requests/fetch/wrap_fetch.ts";
import type { WrapFetchOptions } from "../../handlers/requests/options.ts";
import { peek } from "../../internal/values/peek.ts";
import type { Context, MiddlewareHandler, Next } from "./_hono.ts";
import { attach, servedOf } from "./_state.ts";
import { isException, translateError } from "./answers/_failure.ts";
import type { RequestVariables } from "./env.ts";

/**
 * Middleware that runs the rest of a request under `wrapFetch`, and puts `log` and `requestId` on
 * the context. The closing record has the error even if the app's own `onError` answered it. Under
 * a `wrapFetch` that is already there, it adds no second record.
 *
 * @example
 * ```ts
 * import { logRequests } from "@scope/kit/web";
 * import { Hono } from "hono";
 *
 * const app = new Hono().use(logRequests()).get("/", (c) => {
 *   c.var.log.info("greeting"); // INFO: greeting [requestId=…]
 *   return c.text("hello");
 * });
 * await app.request("/"); // INFO: request [requestId=… method=GET path=/ status=200 …]
 * ```
 */
export function logRequests(
  options: WrapFetchOptions = {},
): MiddlewareHandler<{ Variables: RequestVariables }> {
  const wrapped = wrapFetch(async (request, _env: unknown, _host: unknown, c: Context, next) => {
    await proceed(c, Served.of(request)!, next as Next);
    if (!c.finalized) throw new TypeError("A handler returned no response");
    return c.res;
  }, options);

  return (c, next) => {
    const served = servedOf(c);
    if (served && !served.isClosed) return proceed(c, served, next);
    // Hono's getter throws where there is no such thing.
    return wrapped(c.req.raw, c.env, peek(c, "executionCtx"), c, next).then((response) => {
      if (c.finalized && response === c.res) return;
      c.res = undefined; // or the headers of the old one would be copied over
      c.res = response;
    });
  };
}

async function proceed(c: Context, served: Served, next: Next): Promise<void> {
  attach(c, served);
  await next();
  const { error } = c;
  if (!error || served.ending || isException(error) && error.status < 400) return;
  const meaning = meaningOf(translateError(error));
  if ("signal" in meaning) throw error; // the app's `onError` has made a 500 of it
  if (isAbortOf(c.req.raw, c.env, error)) served.end({ aborted: true });
  else if ("error" in meaning) served.end({ error: meaning.error });
}
