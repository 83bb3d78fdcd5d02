import { ambient, runningTimings } from "../../internal/globals/ambient.ts";
import { headerOf } from "../../internal/http/repeating.ts";
import { parseObject, readBody } from "../../internal/http/response.ts";
import { FUNCTION, problem, problemsOf, refuse } from "../../internal/options.ts";
import { setHidden } from "../../internal/values/markers.ts";
import { messageOf, peek } from "../../internal/values/peek.ts";
import { hasKitFields } from "../_fields.ts";
import { failedAnswerOf } from "../chain/_foreign.ts";
import {
  isExhaustedElsewhere,
  noteGivenUp,
  retryAfterOf,
  retryVerdictOf,
} from "../chain/_retryable.ts";
import { outermost } from "../chain/_verdict.ts";
import { chain } from "../chain/chain.ts";
import { isRetryable } from "../chain/is_retryable.ts";
import { isTimeout } from "../chain/is_timeout.ts";
import type { KitError } from "../kit_error.ts";
import { aggregate } from "../many/_aggregate.ts";
import { asError } from "../to_error.ts";
import { wrap } from "../wrap.ts";
import { MAX_TIMER_MS, sleep, untilAborted, within, withSignal } from "./_timing.ts";
import { type Attempt, backoffAfter, RETRY_RULES, type RetryOptions } from "./retry_options.ts";

/**
 * Calls `work` until it succeeds. It never retries sooner than an error's `retryAfter`, or than
 * its response asks by `Retry-After` or a used-up quota's reset, nor more often than its `maxRetries`.
 * {@linkcode isRetryable} says what is retried, unless you pass `retryIf`.
 *
 * When it gives up, it throws a layer over the last error, with the count in its message and in
 * `context.attempts`. A first failure that is not retryable is thrown as it is. So is one that
 * another service has already retried, unless its response has a `Retry-After`.
 *
 * The layer has `retriesExhausted: true`, which stops a `retry` in the calling service.
 * `isRetryable` stays true for it, so a queue can still try later, and an error that your own
 * `retryIf` accepts is retried all the same. A `retry` inside another in one program is not
 * affected, and one with `attempts: 1` leaves retrying to its callers.
 *
 * @example
 * ```ts
 * import { retry, UnavailableError } from "@scope/kit/errors";
 * import { assertEquals } from "@std/assert";
 *
 * const result = await retry(({ attempt }) => {
 *   if (attempt < 3) throw new UnavailableError();
 *   return `done on attempt ${attempt}`;
 * }, { delay: 1 });
 * assertEquals(result, "done on attempt 3");
 * ```
 */
export async function retry<T>(
  work: (attempt: Attempt) => T | PromiseLike<T>,
  options: RetryOptions = {},
): Promise<T> {
  refuse("retry", [
    ...FUNCTION.test(work) ? [] : [problem("work", FUNCTION, work)],
    ...problemsOf(options, RETRY_RULES),
  ]);
  const { signal } = options;
  for (let attempt = 1;; attempt++) {
    try {
      return await runAttempt(work, attempt, options);
    } catch (error) {
      const delay = await untilAborted(signal, () =>
        // A callback's own failure must not hide the one that it was told of.
        prepareRetry(error, attempt, options).catch((failure) => {
          if (failure === error) throw error;
          const both = [failure, error].map(asError);
          throw aggregate(`errors(2): ${both.map(messageOf).join("; ")}`, both, {});
        }));
      if (delay === "no use" && attempt === 1) throw error;
      if (typeof delay === "string") {
        const layers = chain(error);
        const asked = retryAfterOf(layers, layers.filter(hasKitFields))!;
        const why = asked > patienceOf(options)
          ? ` (asked to wait ${Math.ceil(asked / 1000)} s, which is over maxRetryAfter)`
          : "";
        const message = `failed after ${attempt} attempt${attempt === 1 ? "" : "s"}${why}`;
        // With one attempt allowed, retrying is left to the callers.
        const retriesExhausted = delay === "exhausted" && options.attempts !== 1 || undefined;
        if (retriesExhausted) noteGivenUp(layers);
        throw wrap(error, message, { context: { attempts: attempt }, retriesExhausted });
      }
      const started = performance.now();
      await sleep(delay, signal).finally(() =>
        runningTimings()?.addTiming("retry", performance.now() - started)
      );
    }
  }
}

/** The wait before the next attempt, or why there is none. */
async function prepareRetry(
  error: unknown,
  attempt: number,
  options: RetryOptions,
): Promise<number | "no use" | "exhausted"> {
  const { attempts = 3, retryIf = isRetryable, onRetry } = options;
  if (!await retryIf(error, attempt)) return "no use";
  const layers = chain(error);
  const own = layers.filter(hasKitFields);
  const asked = retryAfterOf(layers, own);
  // Each service on the way would multiply the calls. A `Retry-After` invites one all the same.
  if (retryIf === isRetryable && asked === undefined && isExhaustedElsewhere(layers)) {
    return "no use";
  }
  const retryAfter = asked ?? 0;
  const maxRetries = Math.min(attempts - 1, outermost(own, "maxRetries") ?? Infinity);
  if (attempt > maxRetries || retryAfter > patienceOf(options)) return "exhausted";

  const delay = backoffAfter(error, attempt, options, retryAfter);
  await onRetry?.({ error, attempt, delay });
  // A timer can fire up to a millisecond early.
  return Math.min(retryAfter > 0 ? Math.ceil(delay) + 1 : delay, MAX_TIMER_MS);
}

function patienceOf({ maxRetryAfter, maxDelay = 0 }: RetryOptions): number {
  return maxRetryAfter ?? Math.max(60_000, maxDelay);
}

// One attempt, and finding out what its failure says before `retry` judges it.

async function runAttempt<T>(
  work: (attempt: Attempt) => T | PromiseLike<T>,
  attempt: number,
  { timeout, signal: callers }: RetryOptions,
): Promise<T> {
  let running: Promise<T> | undefined;
  let limit: AbortSignal | undefined;
  try {
    return await within({ timeout, signals: [callers], what: `attempt ${attempt}` }, (signal) => {
      const outer = ambient.attempt;
      // So that a write which is not given the signal can still tell that it was under way.
      if (timeout) ambient.attempt = limit = signal;
      try {
        return running = Promise.resolve(work({ attempt, signal }));
      } finally {
        ambient.attempt = outer;
      }
    });
  } catch (error) {
    if (callers?.aborted) throw error;
    if (limit?.aborted) throw await afterTimeout(error as KitError, running);
    await readAnswer(error, callers);
    throw error;
  }
}

/** Work that obeys its signal fails at once, and only its own error knows if it may be repeated. */
async function afterTimeout(timeout: KitError, running: unknown): Promise<unknown> {
  const own = await within({ timeout: 1 }, () => running).then(() => timeout, (error) => error);
  const layers = chain(own);
  if (retryVerdictOf(layers) !== false && ambient.interrupted.has(timeout)) {
    return ambient.interrupted.get(timeout);
  }
  if (layers.includes(timeout)) return own;
  const isFinal = isTimeout(own) && retryVerdictOf(layers) === false;
  return isFinal ? timeout.with({ cause: own, retryable: false }) : timeout;
}

/** ky 1 leaves a failed response unread. Its body goes where ky 2 puts it, and can still be read. */
async function readAnswer(error: unknown, signal: AbortSignal | undefined): Promise<void> {
  const layer = chain(error).find(failedAnswerOf) as object | undefined;
  const response = peek(layer, "response") as Response;
  if (
    peek(response, "bodyUsed") !== false || "data" in layer! || !Object.isExtensible(layer) ||
    !headerOf(response.headers, "content-type")?.includes("json")
  ) return;
  const read = (signal: AbortSignal) => readBody(response.clone(), signal);
  const body = await withSignal({ timeout: 1000, signals: [signal] }, read).catch(() => undefined);
  setHidden(layer!, "data", body && parseObject(body.text));
}
