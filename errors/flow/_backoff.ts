import { check } from "../../internal/options.ts";
import type { RetryOptions } from "./retry_options.ts";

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
