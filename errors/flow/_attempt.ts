// One attempt, and finding out what its failure says before `retry` judges it.
import { ambient } from "../../internal/globals/ambient.ts";
import { headerOf } from "../../internal/http/repeating.ts";
import { parseObject, readBody } from "../../internal/http/response.ts";
import { setHidden } from "../../internal/values/markers.ts";
import { peek } from "../../internal/values/peek.ts";
import { failedAnswerOf } from "../chain/_foreign.ts";
import { retryVerdictOf } from "../chain/_retryable.ts";
import { chain } from "../chain/chain.ts";
import { isTimeout } from "../chain/is_timeout.ts";
import type { KitError } from "../kit_error.ts";
import { within, withSignal } from "./_timing.ts";
import type { Attempt, RetryOptions } from "./retry_options.ts";

export async function runAttempt<T>(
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
