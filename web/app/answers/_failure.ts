// From what was thrown in a Hono app to what is logged.
import { isKitError, type KitError } from "../../../errors/kit_error.ts";
import { titleOf } from "../../../internal/http/statuses.ts";
import { isObject } from "../../../internal/options.ts";
import { isError } from "../../../internal/values/brand.ts";
import { peek } from "../../../internal/values/peek.ts";
import { fromNoRow } from "../../_no_row.ts";
import { brokenBodies } from "../../validation/_raw_body.ts";

interface Exception extends Error {
  status: number;
  res?: Response;
  getResponse(): Response;
}

/** By shape, as Hono does it, so that an exception from another copy of Hono counts. */
export function isException(error: unknown): error is Exception {
  const status = peek(error, "status");
  const isNests = peek(error, "getStatus") !== undefined;
  return typeof peek(error, "getResponse") === "function" && !isNests && Number.isInteger(status) &&
    (status as number) >= 200 && (status as number) < 600;
}

/** The kit's own refusals, by the exceptions that carry them through Hono. */
export const refusals: WeakMap<
  object,
  { error: KitError; headers: Record<string, string>; isAnswered: boolean }
> = /* @__PURE__ */ new WeakMap();

/** The errors to which the web layer and Kysely give a status, as the kit's. Any other is left as it is. */
export function translateError(error: unknown): unknown {
  // Hono 5 wraps what is not an error, such as a redirect, in one with no message.
  const cause = peek(error, "cause");
  if (
    peek(error, "constructor") === Error && peek(error, "message") === "" && isObject(cause) &&
    !isError(cause)
  ) return cause;
  return refusals.get(error as object)?.error ?? brokenBodies.get(error as object) ??
    fromNoRow(error) ?? error;
}

/** How many of a 422's faults its record lists. The client gets them all. */
const MAX_LOGGED = 10;

/** A 422 with only its first faults and their count, so that a client cannot fill the log. */
export function forLog(error: unknown, status: number): unknown {
  if (status !== 422 || !isKitError(error)) return error;
  const { details } = error;
  if (!Array.isArray(details) || details.length <= MAX_LOGGED) return error;
  return error.with({ details: details.slice(0, MAX_LOGGED), context: { faults: details.length } });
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
