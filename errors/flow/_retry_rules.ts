import { BOOLEAN, either, FUNCTION, integer, oneOf, type Rule } from "../../internal/options.ts";
import { FRACTION } from "../../internal/sampler.ts";
import { DURATION, SIGNAL } from "./_timing.ts";
import type { RetryOptions } from "./retry_options.ts";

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
