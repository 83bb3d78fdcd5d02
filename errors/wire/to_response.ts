import { adviceOf, isTurnedAway } from "../../internal/http/repeating.ts";
import { answeredErrors, titleOf } from "../../internal/http/statuses.ts";
import { definitionOf } from "../_identity.ts";
import { isRetryableStatus, retryableOf } from "../chain/_retryable.ts";
import { outermost, verdictOf } from "../chain/_verdict.ts";
import { answersUnsafeCall, publicFields } from "./_public.ts";
import type { ToResponseOptions } from "./types.ts";

/**
 * Answers anything that was thrown with an RFC 9457 `application/problem+json` response.
 *
 * The client sees the status, `code`, `requestId`, `correlationId`, and whether and when to try
 * again. For a 4xx, or with `expose: true`, it also sees that layer's message as `detail`, with its
 * `params`, `help`, `suggestion`, `docs` and `details`. It never sees the rest of `context`, a stack
 * or a cause, unless `debug` is on.
 *
 * An outer layer that has a status of its own hides the messages below it. The error's `name` is sent
 * with `detail`, if its code does not identify its class. Secrets are hidden in all of it. `params`
 * travel as JSON, so a date or a bigint arrives as text.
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
  const verdict = verdictOf(error);
  const status = verdict.status < 200 ? 500 : verdict.status; // a 1xx cannot end an exchange
  const headers: Record<string, string> = { "content-type": "application/problem+json" };
  const retryAfter = outermost(verdict.layers, "retryAfter");
  if (retryAfter !== undefined) headers["retry-after"] = String(Math.ceil(retryAfter / 1000));

  function bodyFor(request: ToResponseOptions["request"]): string | null {
    if (status === 204 || status === 205 || status === 304) return null;
    const fields = publicFields(error, verdict, { ...options, request });
    const { retryable } = fields;
    // It is left out where a client would reach the same verdict, by the status or by the class.
    const read = adviceOf(status, headers).status;
    const isPlain = retryable === isRetryableStatus(read) &&
      (!answersUnsafeCall(request) || isTurnedAway(read) || status < 500) &&
      verdict.layers.every((layer) =>
        (retryableOf(definitionOf(layer), true) ?? retryable) === retryable
      );
    if (isPlain) fields.retryable = undefined;
    return JSON.stringify({ type: "about:blank", title: titleOf(status), status, ...fields });
  }

  const response = new Response(bodyFor(options.request), { status, headers });
  answeredErrors.set(response, { error, bodyFor });
  return response;
}
