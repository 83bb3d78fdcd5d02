// Answering an error on one of Node's responses.
import { statusOf } from "../../../errors/chain/status_of.ts";
import { asError } from "../../../errors/to_error.ts";
import type { ToResponseOptions } from "../../../errors/wire/types.ts";
import { OF_BODY, OF_SUCCESS } from "../../../internal/http/statuses.ts";
import { isObject } from "../../../internal/options.ts";
import { peek } from "../../../internal/values/peek.ts";
import { isCutUploadOf } from "../_client_left.ts";
import { CLIENT_LEFT, type Served } from "../_served.ts";
import { meaningOf, problemFor, reportFailure } from "../answers/_answer.ts";
import type { NodeRequest, NodeResponse, RawOrWrapped } from "./types.ts";

/** The part of Fastify's reply that is used here. Its hooks, such as CORS, need it to send. */
interface Reply {
  code(status: number): unknown;
  header(name: string, value: string): unknown;
  removeHeader(name: string): unknown;
  send(body: string): unknown;
  log?: { error(fields: object, message: string): void };
}

export function rawOf<T extends object>(value: RawOrWrapped<T>): T {
  return isObject(peek(value, "raw")) && !("on" in value) ? (value as { raw: T }).raw : value as T;
}

export async function answerNodeError(
  served: Served | undefined,
  thrown: unknown,
  request: RawOrWrapped<NodeRequest>,
  response: RawOrWrapped<NodeResponse>,
  options: Pick<ToResponseOptions, "debug" | "catalog">,
): Promise<void> {
  const res = rawOf(response);
  const reply = res === response ? undefined : response as unknown as Reply;
  if (isCutUploadOf(rawOf(request), thrown)) {
    served?.end({ aborted: true });
    served?.finish(res.headersSent ? res.statusCode : CLIENT_LEFT);
    return void res.destroy();
  }
  const meaning = meaningOf(thrown);
  let answer;
  if ("response" in meaning) answer = meaning.response;
  else {
    // A signal that has come this far has no framework left to take it.
    const failure = "error" in meaning ? meaning : { error: thrown, headers: [] };
    if (served || !reply?.log) reportFailure(served, failure.error);
    else if (statusOf(failure.error) >= 500) {
      reply.log.error({ err: asError(failure.error) }, "request failed");
    }
    answer = problemFor(served, failure, {
      ...options,
      request: rawOf(request),
      requestId: reply && peek(request, "id") as string | undefined,
      language: rawOf(request).headers["accept-language"] as string | undefined,
    });
  }
  await send(answer, response);
}

export async function send(answer: Response, response: RawOrWrapped<NodeResponse>): Promise<void> {
  const res = rawOf(response);
  const reply = res === response ? undefined : response as unknown as Reply;
  const body = await answer.text().catch(() => "");
  // Half a response must not pass for a whole one.
  if (res.headersSent) return void (peek(res, "writableEnded") || res.destroy());

  for (const name of [...OF_BODY, ...OF_SUCCESS]) (reply ?? res).removeHeader(name);
  for (const [name, text] of answer.headers) {
    // Only a list keeps several cookies apart.
    const value =
      (name === "set-cookie" && !reply ? answer.headers.getSetCookie() : text) as string;
    if (reply) reply.header(name, value);
    else res.setHeader(name, value);
  }
  if (reply) {
    reply.code(answer.status);
    reply.send(body);
  } else {
    res.statusCode = answer.status;
    res.end(body);
  }
}
