// From what was thrown in a Hono app to what is logged.
import { KitError } from "../../../errors/kit_error.ts";
import { Exchanges } from "../../../handlers/internal.ts";
import { titleOf } from "../../../internal/http/statuses.ts";
import { peek } from "../../../internal/values/peek.ts";
import { log } from "../../../log/log.ts";
import { fromNoRow } from "../../_no_row.ts";
import { brokenBodies } from "../../validation/_raw_body.ts";
import type { Context } from "hono";

interface Exception extends Error {
  status: number;
  res?: Response;
  getResponse(): Response;
}

/** By shape, as Hono does it, so that an exception from another copy of Hono counts. */
export function isException(error: unknown): error is Exception {
  const status = peek(error, "status");
  return typeof peek(error, "getResponse") === "function" && Number.isInteger(status) &&
    (status as number) >= 200 && (status as number) < 600;
}

/** The kit's own refusals, by the exceptions that carry them through Hono. */
export const refusals: WeakMap<
  object,
  { error: KitError; headers: Record<string, string>; isAnswered: boolean }
> = /* @__PURE__ */ new WeakMap();

/** The errors of Hono and Kysely that mean a status, as the kit's. Any other is left as it is. */
export function translateError(error: unknown): unknown {
  const known = refusals.get(error as object)?.error ?? brokenBodies.get(error as object);
  if (known) return known;
  if (!isException(error)) return fromNoRow(error) ?? error;
  const reason = peek(error.cause, "issues") ? "validation" : String(peek(error.cause, "name"));
  return new KitError(error.message || titleOf(error.status), {
    status: error.status,
    stack: false,
    // The errors of Hono's JWT helper quote the token, and a schema's issues the input.
    .../^Jwt|^validation$/.test(reason) ? { context: { reason } } : { cause: error },
  });
}

/** An exception's response, if it has a body that says more than its status does. */
export async function ownResponseOf(exception: Exception): Promise<Response | undefined> {
  const { res, status } = exception;
  if (status < 400) return exception.getResponse(); // some people throw a redirect
  if (!res?.body || res.bodyUsed || refusals.has(exception)) return undefined;
  // Hono's own middleware sends the status's name, for which a problem response is better.
  if (/^(text\/plain|$)/i.test(res.headers.get("content-type") ?? "")) {
    const text = await res.clone().text();
    if (["", titleOf(status), "Payload Too Large"].includes(text)) return undefined;
  }
  return exception.getResponse();
}

/** Gives an error to the request's closing record, or to one of its own if that cannot be. */
export function reportError(c: Context, error: unknown, status: number): void {
  const exchange = Exchanges.get(c.req.raw);
  if (exchange && !exchange.closed) exchange.failure = { error };
  else if (status >= 500) (exchange?.logger ?? log).error("request failed", { error });
}
