// Every failure is answered here, whether it was thrown or was only a status.
import type { Context, Next } from "hono";
import type { StatusCode } from "hono/utils/http-status";
import { statusOf } from "../../../errors/chain/status_of.ts";
import { KitError } from "../../../errors/kit_error.ts";
import { join } from "../../../errors/many/join.ts";
import { toResponse } from "../../../errors/wire/to_response.ts";
import {
  CLIENT_LEFT,
  isAbortOf,
  meaningOf,
  problemFor,
  reportFailure,
} from "../../../handlers/internal.ts";
import { OF_BODY, OF_SUCCESS, titleOf } from "../../../internal/http/statuses.ts";
import { tagOf } from "../../../internal/values/peek.ts";
import { inLanguage } from "../../validation/_messages.ts";
import { servedOf, stateOf } from "../_state.ts";
import { forLog, isException, ownResponseOf, refusals, translateError } from "./_failure.ts";
import type { StatusHandler, StatusHandlers } from "./status_types.ts";

/** Logs an error with its request, and gives the response for it. */
export async function answerError(c: Context, thrown: unknown): Promise<Response> {
  const state = stateOf(c);
  const served = servedOf(c);
  if (isAbortOf(c.req.raw, c.env, thrown)) {
    served?.end({ aborted: true });
    return c.newResponse(null, (state.answered = CLIENT_LEFT) as StatusCode);
  }
  // Whoever was reading a body that turned out too large may have made another error of that.
  const meaning = meaningOf(state.bodyLimit?.passed ?? translateError(thrown));
  if ("signal" in meaning) throw meaning.signal;
  if ("response" in meaning) {
    return c.newResponse(await meaning.response.text() || null, meaning.response);
  }
  const error = inLanguage(c, meaning.error);
  const status = statusOf(error);
  const exception = isException(thrown) && !state.bodyLimit?.passed ? thrown : undefined;
  if (!exception || exception.status >= 400) {
    reportFailure(served, forLog(error, status));
    for (const name of OF_SUCCESS) c.header(name, undefined);
  }
  const own = exception && await ownResponseOf(exception);
  if (own) {
    for (const name of OF_BODY) c.header(name, undefined);
    return c.newResponse(own.body, own);
  }
  const refusal = refusals.get(exception!);
  if (refusal) refusal.isAnswered = true;
  for (
    const [name, value] of refusal ? Object.entries(refusal.headers) : meaning.headers
  ) {
    c.header(name, value, { append: name === "set-cookie" });
  }
  return await answer(c, error, status < 200 ? 500 : status);
}

/** The response from the status handlers. It logs nothing, unless one of them fails. */
export async function answer(c: Context, error: unknown, status: number): Promise<Response> {
  const state = stateOf(c);
  const problem = async (error: unknown) => {
    const response = problemFor(servedOf(c), { error, headers: [] }, {
      request: c.req.raw,
      debug: state.debug,
      catalog: state.catalog,
      language: c.get("language"),
    });
    // As text, or it would be watched as a stream is.
    return c.newResponse(await response.text() || null, response);
  };
  const handlers = handlersFor(state.handlers, status);
  const run = async (at: number): Promise<Response> => {
    if (at === handlers.length) return await problem(error);
    let inherited: Promise<Response> | undefined;
    const next = () => inherited ??= run(at + 1);
    const result = await handlers[at](c, { status, error, next });
    return result instanceof Response || tagOf(result) === "Response"
      ? result as Response
      : await next();
  };

  let response;
  try {
    for (const name of OF_BODY) c.header(name, undefined);
    c.status(status as StatusCode);
    response = await run(0);
  } catch (thrown) {
    const failure = new KitError(`The status handler for ${status} failed`, {
      status: 500,
      cause: join(thrown, error),
    });
    reportFailure(servedOf(c), failure);
    for (const name of [...OF_BODY, ...OF_SUCCESS]) c.header(name, undefined);
    response = toResponse(new KitError("", { stack: false }), {
      requestId: servedOf(c)?.id,
    });
  }
  state.answered = response.status;
  return response;
}

function handlersFor(tables: readonly StatusHandlers[], status: number): StatusHandler[] {
  const exact = tables.map((table) => table[status]);
  // A 422 has a default of its own, which lists the fields, and so is not one of "4xx".
  const group = status >= 500 ? "5xx" : status >= 400 && status !== 422 ? "4xx" : undefined;
  return [...exact, ...tables.map((table) => group && table[group])].filter((found) => !!found);
}

/** Runs the rest of the request, and sees that a failure has its body. */
export async function settle(c: Context, next: Next): Promise<void> {
  try {
    await next();
  } catch (thrown) {
    // Hono's `onError` gets only what is an `Error`.
    c.res = await answerError(c, thrown);
    return;
  }
  const status = c.finalized ? c.res.status : c.newResponse(null).status;
  // The status comes first: touching `body` takes some servers off their fast path.
  if (status < 400 || c.finalized && (c.res.body !== null || stateOf(c).answered === status)) {
    return;
  }
  const error = new KitError(titleOf(status), { status, expose: false, stack: false });
  c.res = await answer(c, error, status);
}
