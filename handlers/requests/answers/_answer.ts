// The one translation from what a handler has thrown to what its client gets.
import { statusOf } from "../../../errors/chain/status_of.ts";
import { UnavailableError } from "../../../errors/standard.ts";
import { asError } from "../../../errors/to_error.ts";
import { toResponse } from "../../../errors/wire/to_response.ts";
import type { ToResponseOptions } from "../../../errors/wire/types.ts";
import { registry } from "../../../internal/globals/registry.ts";
import { isUnsafeCall } from "../../../internal/http/repeating.ts";
import { answeredErrors, OF_BODY } from "../../../internal/http/statuses.ts";
import { NO_REDACTION, REDACTION, type Redaction } from "../../../internal/secrets/redaction.ts";
import { peek, tagOf } from "../../../internal/values/peek.ts";
import { redactionOf } from "../../../log/internal.ts";
import { log } from "../../../log/log.ts";
import type { Exchange } from "../_exchange.ts";
import { frameworkErrorOf, type Signal, signalIn } from "./_frameworks.ts";

export interface Failure {
  error: unknown;
  /** Headers that a framework's error asks for. */
  headers: [string, string][];
}

/** A signal is thrown on, a response is answered, and only the third is a failure. */
export type Meaning = Signal | { response: Response } | Failure;

export function meaningOf(thrown: unknown): Meaning {
  const signal = signalIn(thrown);
  if (signal) return signal;
  const response = redirectIn(thrown);
  if (response) return { response };
  const { error = thrown, headers } = frameworkErrorOf(thrown) ?? {};
  return {
    error,
    headers: pairsIn(headers).filter(([name]) => !OF_BODY.includes(name.toLowerCase())),
  };
}

/** A thrown `Response` with another status may be what another server said, and so is a failure. */
function redirectIn(thrown: unknown): Response | undefined {
  const status = peek(thrown, "status");
  if (typeof status !== "number" || status < 300 || status >= 400) return undefined;
  return tagOf(thrown) === "Response" || thrown instanceof Response
    ? thrown as Response
    : undefined;
}

function pairsIn(headers: unknown): [string, string][] {
  if (typeof peek(headers, "get") === "function") return [...headers as Headers];
  return Object.entries(headers ?? {}).map(([name, value]) => [name, `${value}`]);
}

/** Gives an error to a request's closing record. If none is still to come, a 5xx gets its own. */
export function reportFailure(exchange: Exchange | undefined, error: unknown): void {
  if (exchange && !exchange.isClosed) exchange.end({ error });
  else if (statusOf(error) >= 500) {
    (exchange?.logger ?? log).error("request failed", asError(error));
  }
}

/**
 * What a request's logger hides, and its client must not get either. A logger with `redact: false`
 * speaks only for its own records, so then the default rules hold.
 */
export function redactionFor(exchange: Exchange | undefined): Redaction | undefined {
  const own = redactionOf(exchange?.logger ?? log);
  return own === NO_REDACTION ? undefined : own;
}

/** `toResponse`, with the request's id, and hiding what its logger hides. */
export function problemFor(
  exchange: Exchange | undefined,
  { error, headers }: Failure,
  options: ToResponseOptions,
): Response {
  const response = toResponse(error, {
    ...options,
    requestId: exchange?.id ?? options.requestId,
    [REDACTION]: redactionFor(exchange),
  } as ToResponseOptions);
  return withHeaders(response, headers);
}

function withHeaders(response: Response, headers: [string, string][]): Response {
  for (const [name, value] of headers) response.headers.append(name, value);
  return response;
}

/** A handler's response. If it is from `toResponse`, its error is logged, and its request is heeded. */
export function takeResponse(
  exchange: Exchange | undefined,
  request: Request,
  response: Response,
): Response {
  const made = answeredErrors.get(response);
  if (!made) return response;
  reportFailure(exchange, made.error);
  return isUnsafeCall(request) ? new Response(made.bodyFor(request), response) : response;
}

/**
 * The answer to a new request while the process only waits for its last flush. It has no record, or
 * that flush would never end, and it tells the client that nothing was done.
 */
export function turnedAway(): Response | undefined {
  if (!registry().isEnding) return undefined;
  const error = new UnavailableError("the server is stopping", { expose: true, stack: false });
  return withHeaders(toResponse(error), [["connection", "close"]]);
}
