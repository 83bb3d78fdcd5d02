import { DURATION, RETRY_RULES } from "../../errors/internal.ts";
import { integer, OBJECT, problemsOf, type Rule } from "../../internal/options/rules.ts";
import { mask } from "../../internal/secrets/mask.ts";
import { DEFAULT_REDACTION } from "../../internal/secrets/redaction.ts";
import { Engine } from "./_engine.ts";
import type { Transport } from "./_transport.ts";
import type { Shipper, ShipperOptions } from "./options.ts";

/** What is wrong with a shipper's options. `rules` are for its own. */
export function problemsOfShipper(options: ShipperOptions, rules: Record<string, Rule>): string[] {
  const { attempts, delay, maxDelay, backoff, jitter, maxRetryAfter } = RETRY_RULES;
  const common: Record<keyof ShipperOptions, Rule> = {
    batchSize: integer(1),
    batchBytes: integer(1),
    interval: DURATION,
    maxBufferBytes: integer(1),
    timeout: DURATION,
    flushTimeout: DURATION,
    retry: OBJECT,
  };
  const retryRules = { attempts, delay, maxDelay, backoff, jitter, maxRetryAfter };
  return [
    ...problemsOf(options, { ...rules, ...common }),
    ...OBJECT[1](options?.retry) ? problemsOf(options.retry, retryRules, "retry.") : [],
  ].map((text) => mask(text, DEFAULT_REDACTION.inText));
}

export function shipper<Data>(transport: Transport<Data>, options: ShipperOptions): Shipper {
  const { batchSize = 1000, batchBytes = 2 ** 20, interval = 1000, maxBufferBytes = 2 ** 25 } =
    options;
  const { timeout = 5000, flushTimeout = 10_000 } = options;
  const { attempts = 5, delay = 250, jitter = 0.5, ...others } = options.retry ?? {};
  const retry = { attempts, delay, jitter, ...others };
  const engine = new Engine(transport, {
    batchSize,
    batchBytes,
    interval,
    maxBufferBytes,
    timeout,
    flushTimeout,
    retry,
  });
  return {
    handle: (record) => engine.handle(record),
    flush: () => engine.flush(),
    close: () => engine.close(),
    get delivered() {
      return engine.delivered;
    },
    get dropped() {
      return engine.dropped;
    },
    get pending() {
      return engine.pending;
    },
  };
}
