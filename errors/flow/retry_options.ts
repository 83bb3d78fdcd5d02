import {
  BOOLEAN,
  check,
  either,
  FUNCTION,
  integer,
  oneOf,
  type Rule,
} from "../../internal/options.ts";
import { FRACTION } from "../../internal/sampler.ts";
import { DURATION, SIGNAL } from "./_timing.ts";

/** What each attempt is given. */
export interface Attempt {
  /** Counted from 1. */
  attempt: number;
  /** Aborts when the attempt's time is up, or when the caller's signal does. */
  signal: AbortSignal;
}

/** A failure that is about to be retried. */
export interface RetryEvent {
  /** What the attempt threw. */
  error: unknown;
  /** The attempt that failed, counted from 1. */
  attempt: number;
  /** Milliseconds until the next. */
  delay: number;
}

/** Options for {@linkcode retry}. Durations are milliseconds. */
export interface RetryOptions {
  /** The most attempts, the first included. The default is 3. */
  attempts?: number;
  /** The wait after the first failure. The default is 100. */
  delay?: number;
  /**
   * The longest that `backoff` may make a wait. The default is 30 seconds, or `delay` if longer.
   */
  maxDelay?: number;
  /** How waits grow, or a function that gives each. The default, `"exponential"`, doubles them. */
  backoff?: "constant" | "linear" | "exponential" | ((attempt: number, error: unknown) => number);
  /**
   * The share of each wait that may be left out at random, so that callers who failed together do
   * not return together. It is from 0 or `false` to 1 or `true`, and 0.5 by default. A wait that the
   * other side has asked for is made longer instead, by up to half that share.
   */
  jitter?: number | boolean;
  /**
   * The longest `retryAfter` to wait for. An error that asks for more is not retried. The default
   * is a minute, or `maxDelay` if longer.
   */
  maxRetryAfter?: number;
  /** The time for each attempt, after which it fails with a {@linkcode TimeoutError}. 0 is none. */
  timeout?: number;
  /** Ends an attempt or a wait at once. `retry` then rejects with the signal's reason. */
  signal?: AbortSignal;
  /**
   * Whether a failure is worth a retry. By default it is if {@linkcode isRetryable} says so, and no
   * other service's `retry` has given up on it.
   *
   * It may be async.
   */
  retryIf?: (error: unknown, attempt: number) => boolean | PromiseLike<boolean>;
  /** Called, and awaited, before each wait. */
  onRetry?: (event: RetryEvent) => unknown;
}

export const RETRY_RULES: Record<keyof RetryOptions, Rule> = /* @__PURE__ */ (() => ({
  attempts: either(integer(1), { expected: "Infinity", test: (value) => value === Infinity }),
  delay: DURATION,
  maxDelay: DURATION,
  backoff: either(oneOf(["constant", "linear", "exponential"]), FUNCTION),
  jitter: either(FRACTION, BOOLEAN),
  maxRetryAfter: DURATION,
  timeout: DURATION,
  signal: SIGNAL,
  retryIf: FUNCTION,
  onRetry: FUNCTION,
}))();

/**
 * How long to wait after a failed attempt. The first is attempt 1.
 *
 * @param asked The wait that the other side has asked for, which jitter may only lengthen.
 */
export function backoffAfter(
  error: unknown,
  attempt: number,
  options: RetryOptions,
  asked = 0,
): number {
  const { delay = 100, maxDelay = Math.max(30_000, delay), backoff, jitter = 0.5 } = options;
  const wait = typeof backoff === "function" ? backoff(attempt, error) : delay *
    (backoff === "constant" ? 1 : backoff === "linear" ? attempt : 2 ** Math.min(attempt - 1, 64));
  check(
    "retry",
    "backoff's result",
    { expected: "milliseconds", test: (ms) => typeof ms === "number" && ms >= 0 },
    wait,
  );
  const share = Number(jitter) * Math.random();
  const own = Math.min(wait, maxDelay);
  return Math.max(own * (1 - share), asked * (1 + share / 2));
}
