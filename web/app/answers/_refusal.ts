// How the kit's middleware refuses a request.
import type { Context } from "hono";
import { HTTPException } from "hono/http-exception";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import { statusOf } from "../../../errors/chain/status_of.ts";
import type { KitError } from "../../../errors/kit_error.ts";
import { toResponse } from "../../../errors/wire/to_response.ts";
import { isRoute } from "../_routes.ts";
import { answerError } from "./_answer.ts";
import { refusals } from "./_failure.ts";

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
export function isUnanswered(error: Error | undefined): boolean {
  return refusals.get(error!)?.isAnswered === false;
}
