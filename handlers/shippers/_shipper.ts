import { RETRY_RULES } from "../../errors/flow/retry_options.ts";
import { DURATION } from "../../errors/internal.ts";
import {
  either,
  integer,
  isObject,
  OBJECT,
  problemsOf,
  type Rule,
} from "../../internal/options.ts";
import { forExit } from "../../internal/secrets/exits.ts";
import { mask } from "../../internal/secrets/mask.ts";
import { writingAll } from "../../log/internal.ts";
import type { Transport } from "./_transport.ts";
import { Backlog, OPEN_SPOOL, type OpensSpool } from "./engine/_backlog.ts";
import { Engine } from "./engine/_engine.ts";
import { type Shipper, type ShipperOptions, shipperSettingsOf } from "./options.ts";

/** What is wrong with a shipper's options. `rules` are for its own. */
export function problemsOfShipper(options: ShipperOptions, rules: Record<string, Rule>): string[] {
  const { attempts, delay, maxDelay, backoff, jitter, maxRetryAfter } = RETRY_RULES;
  const common: Record<keyof ShipperOptions, Rule> = {
    batchSize: integer(1),
    batchBytes: integer(1),
    interval: DURATION,
    maxBufferBytes: integer(1),
    maxAge: either(DURATION, { expected: "Infinity", test: (value) => value === Infinity }),
    spool: {
      expected: "the result of spool({ fs, dir })",
      test: (value) => isObject(value) && OPEN_SPOOL in value,
    },
    timeout: DURATION,
    flushTimeout: DURATION,
    retry: OBJECT,
  };
  const retryRules = { attempts, delay, maxDelay, backoff, jitter, maxRetryAfter };
  return [
    ...problemsOf(options, { ...rules, ...common }),
    ...OBJECT.test(options?.retry) ? problemsOf(options.retry, retryRules, "retry.") : [],
  ].map((text) => mask(text, forExit().inText));
}

export function shipper<Data>(transport: Transport<Data>, options: ShipperOptions): Shipper {
  const settings = shipperSettingsOf(options);
  const backlog = new Backlog(transport, settings);
  backlog.disk = (options.spool as OpensSpool | undefined)?.[OPEN_SPOOL](backlog);
  const engine = new Engine(transport, settings, backlog);
  return writingAll({
    handle: (record) => engine.handle(record),
    flush: () => engine.flush(),
    close: () => engine.close(),
    get delivered() {
      return backlog.delivered;
    },
    get dropped() {
      return backlog.dropped;
    },
    get pending() {
      return backlog.pending;
    },
  }, () => !transport.takes);
}
