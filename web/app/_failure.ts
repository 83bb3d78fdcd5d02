// From what was thrown in a Hono app to what is logged.
import type { Context } from "hono";
import { KitError } from "../../errors/kit_error.ts";
import { Exchanges } from "../../handlers/internal.ts";
import { titleOf } from "../../internal/http/statuses.ts";
import { peek } from "../../internal/values/peek.ts";
import { log } from "../../log/log.ts";
import { fromNoRow } from "../_no_row.ts";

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

/** The errors of Hono and Kysely that mean a status, as the kit's. Any other is left as it is. */
export function translateError(error: unknown): unknown {
  if (!isException(error)) return fromNoRow(error) ?? error;
  const reason = String(peek(error.cause, "name"));
  return new KitError(error.message || titleOf(error.status), {
    status: error.status,
    stack: false,
    // The errors of Hono's JWT helper quote the token.
    ...reason.startsWith("Jwt") ? { context: { reason } } : { cause: error },
  });
}

/** Gives an error to the request's closing record, or to one of its own if that cannot be. */
export function reportError(c: Context, error: unknown, status: number): void {
  const exchange = Exchanges.get(c.req.raw);
  if (exchange && !exchange.closed) exchange.failure = { error };
  else if (status >= 500) (exchange?.logger ?? log).error("request failed", { error });
}
