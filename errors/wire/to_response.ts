import { asError } from "../_as_error.ts";
import { peek } from "../_brand.ts";
import { messageOf } from "../_message.ts";
import { codeOfClass } from "../chain/_search.ts";
import { fieldOf, outermost, verdictOf } from "../chain/_verdict.ts";
import { sensitiveKeys } from "../values/_sensitive.ts";
import { answeredErrors, titleOf } from "./_http.ts";
import { toJsonSafe, toWire } from "./_json.ts";

/** Options for {@linkcode toResponse}. */
export interface ToResponseOptions {
  /** Adds the whole error, stacks and context included, as `debug`. For development only. */
  debug?: boolean;
  /** The request's id, in place of the error's own. */
  requestId?: string;
}

/**
 * Answers anything that was thrown with an RFC 9457 `application/problem+json` response.
 *
 * The client sees the status, `code`, `requestId` and `Retry-After`. For a 4xx, or with
 * `expose: true`, it also sees that layer's message as `detail`, with its `help`, `suggestion`,
 * `docs` and `details`. It never sees `context`, a stack or a cause, unless `debug` is on.
 *
 * @example
 * ```ts
 * import { KitError, toResponse } from "@scope/kit/errors";
 * import { assertEquals } from "@std/assert";
 *
 * const error = new KitError("name taken", { category: "conflict", context: { table: "users" } });
 * assertEquals(await toResponse(error).json(), {
 *   type: "about:blank",
 *   title: "Conflict",
 *   status: 409,
 *   detail: "name taken",
 * });
 * ```
 */
export function toResponse(error: unknown, options: ToResponseOptions = {}): Response {
  const { status: wanted, layers, exposed } = verdictOf(error);
  const status = wanted < 200 ? 500 : wanted; // a 1xx cannot end an exchange
  const code = outermost(layers, "code");
  const name = peek(exposed, "name");
  const knownByCode = code !== undefined && code === codeOfClass(exposed?.constructor);
  const problem = {
    type: "about:blank",
    title: titleOf(status),
    status,
    detail: exposed && messageOf(exposed),
    code,
    // The client finds the class by its code. Only where that cannot work is the name sent.
    name: typeof name === "string" && name !== "KitError" && !knownByCode ? name : undefined,
    requestId: options.requestId ?? outermost(layers, "requestId"),
    help: fieldOf(exposed, "help"),
    suggestion: fieldOf(exposed, "suggestion"),
    docs: fieldOf(exposed, "docs"),
    details: toJsonSafe(peek(exposed, "details"), { messagesOnly: true }),
    // Exactly `true`, because the text "false" from an environment variable is truthy.
    debug: options.debug === true ? toWire(asError(error), sensitiveKeys()) : undefined,
  };

  const headers: Record<string, string> = { "content-type": "application/problem+json" };
  const retryAfter = outermost(layers, "retryAfter");
  if (retryAfter !== undefined) headers["retry-after"] = String(Math.ceil(retryAfter / 1000));
  const bodiless = status === 204 || status === 205 || status === 304;
  const response = new Response(bodiless ? null : JSON.stringify(problem), { status, headers });
  answeredErrors.set(response, error);
  return response;
}
