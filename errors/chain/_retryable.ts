// What a chain says about retrying.
import { isStreamedBody, isTurnedAway, isUnsafeCall } from "../../internal/http/repeating.ts";
import { ORIGINAL } from "../../internal/values/brand.ts";
import { PASSING_FAILURES } from "../../internal/values/database_failures.ts";
import { peek } from "../../internal/values/peek.ts";
import { hasKitFields } from "../_fields.ts";
import {
  askedWaitOf,
  callOf,
  failedAnswerOf,
  isPassingDatabaseFailure,
  isPassingServiceFailure,
  lostConnection,
  neverConnected,
  ranOutOfTime,
} from "./_foreign.ts";
import { categoryOfStatus, fieldOf, outermost } from "./_verdict.ts";

function isRetryableCategory(category: string): boolean {
  return ["network", "timeout", "rate_limited"].includes(category);
}

/** What a response's status means, unless the response says otherwise. */
export function isRetryableStatus(status: number): boolean {
  return isRetryableCategory(categoryOfStatus(status));
}

/** What one layer's options say about retrying, if anything. */
export function retryableOf(layer: unknown, isOwn = hasKitFields(layer)): boolean | undefined {
  const category = isOwn ? fieldOf(layer, "category") : undefined;
  return fieldOf(layer, "retryable") ??
    (category === undefined ? undefined : isRetryableCategory(category));
}

/**
 * Whether a retry can help, by the outermost layer that knows. Undefined if none does.
 *
 * @param isUnsafe Whether the work as a whole must not be done twice. Some of it may have been done
 * before this failure, so then only the program itself can say yes.
 */
export function retryVerdictOf(layers: unknown[], isUnsafe = false): boolean | undefined {
  for (const [i, layer] of layers.entries()) {
    const verdict = verdictOfLayer(layer);
    if (verdict === undefined) continue;
    if (!verdict || isUnsafe && !isOnPurpose(layer)) return false;
    // A category alone does not overrule a cause that must not be repeated.
    if (hasKitFields(layer)) return layer.retryable === true || !isWithheld(layers.slice(i + 1));
    // ky has the request in a layer above the one that tells what went wrong.
    const call = layers.slice(0, i + 1).map(callOf).find(Boolean);
    return !call ||
      !isStreamedBody(call.body) && (!isUnsafeCall(call) || wasNotBegun(layers.slice(i)));
  }
  return undefined;
}

function verdictOfLayer(layer: unknown): boolean | undefined {
  // A Durable Object that is overloaded says `retryable` too, but more calls only make it worse.
  if (peek(layer, "overloaded") === true) return false;
  const known = retryableOf(layer);
  if (known !== undefined) return known;
  // Node wraps the reason of `AbortSignal.timeout` in an AbortError.
  if (peek(layer, "name") === "AbortError") {
    return peek(peek(layer, "cause"), "name") === "TimeoutError";
  }
  if (isPassingServiceFailure(layer)) return true;
  const answer = failedAnswerOf(layer);
  if (answer) return fieldOf(answer.problem, "retryable") ?? isRetryableStatus(answer.status);
  return ranOutOfTime(layer) || lostConnection(layer) || isPassingDatabaseFailure(layer) ||
    undefined;
}

/** Whether a failure may pass, but its work may have been done or cannot be done again. */
function isWithheld(layers: unknown[]): boolean {
  return layers.some((layer, i) =>
    hasKitFields(layer)
      ? peek(layer.context, "notRetried") !== undefined
      : callOf(layer) && layers.slice(i).some(verdictOfLayer) && !retryVerdictOf(layers.slice(i))
  );
}

/** Whether a retryable layer is the program's own word, and not a report of what befell it. */
function isOnPurpose(layer: unknown): boolean {
  // `with` passes another service's error on as ours.
  const original = peek(layer, ORIGINAL);
  if (peek(original, "upstream")) {
    return fieldOf(layer, "retryable") === true && !fieldOf(original, "retryable");
  }
  return hasKitFields(layer) && !layer.upstream &&
    (layer.retryable === true || layer.category !== "timeout") &&
    !(layer.name === "DatabaseError" && PASSING_FAILURES.some(([code]) => code === layer.code));
}

/** Whether the failure of another library's call shows that the other side did none of the work. */
function wasNotBegun(layers: unknown[]): boolean {
  const answer = failedAnswerOf(layers[0]);
  if (!answer) return layers.some(neverConnected);
  return !answer.isRedirected &&
    (fieldOf(answer.problem, "retryable") ?? isTurnedAway(answer.status));
}

/** The errors of other services on which a `retry` here has given up. */
const givenUp = /* @__PURE__ */ new WeakSet<object>();

/** Remembers that, because `match` or `find` may take such an error out from under `retry`'s layer. */
export function noteGivenUp(layers: unknown[]): void {
  for (const layer of layers) if (peek(layer, "upstream") === true) givenUp.add(layer as object);
}

/** Whether a `retry` has given up on a chain's failure, in this service or in one that it called. */
export function isExhausted(layers: unknown[]): boolean {
  return saysExhausted(layers) ?? layers.some((layer) => givenUp.has(layer as object));
}

/** The same, in a service that it called. Retries that one program nests are its own choice. */
export function isExhaustedElsewhere(layers: unknown[]): boolean {
  // Workers RPC marks what it delivers as `remote`.
  const border = layers.findIndex((layer) =>
    peek(layer, "upstream") === true || peek(layer, "remote") === true || failedAnswerOf(layer)
  );
  return border >= 0 && isExhausted(layers) && saysExhausted(layers.slice(border)) === true;
}

function saysExhausted(layers: unknown[]): boolean | undefined {
  return outermost(
    layers.map((layer) => failedAnswerOf(layer)?.problem ?? layer),
    "retriesExhausted",
  );
}

/**
 * How long a chain asks to wait: by the `retryAfter` of the layers that are the kit's, or else by a
 * response's headers. Another library's `retryAfter` could be in any unit, so it does not count.
 */
export function retryAfterOf(layers: unknown[], own: unknown[]): number | undefined {
  return outermost(own, "retryAfter") ?? layers.map(askedWaitOf).find((wait) => wait !== undefined);
}
