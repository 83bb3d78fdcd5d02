// What `wrapFetch` and `logNodeRequests` share: one request, from its id to its closing record.
import { DURATION } from "../../errors/internal.ts";
import { BOOLEAN, FUNCTION, integer, type Rule } from "../../internal/options/rules.ts";
import { HOLD, holdOf, KitLogger, LEVEL, LOGGER } from "../../log/internal.ts";
import { log } from "../../log/log.ts";
import { type Outcome, writeClosingRecord } from "./_closing.ts";
import { type Exchange, Exchanges } from "./_exchange.ts";
import { HeldRecords } from "./_hold.ts";
import { requestIdOf, traceIdOf } from "./_ids.ts";
import type { WrapFetchOptions } from "./options.ts";

export const SERVING_RULES: Record<keyof WrapFetchOptions, Rule> = {
  logger: LOGGER,
  debug: BOOLEAN,
  hold: LEVEL,
  maxHeld: /* @__PURE__ */ integer(1),
  slowAfter: DURATION,
  level: FUNCTION,
};

export interface Served {
  readonly exchange: Exchange;
  /** Runs the request's handler, in a scope with its ids if the logger can keep one. */
  run<T>(work: () => T): T;
  /** Writes the closing record, unless it is written already. True if it did. */
  close(outcome: Outcome): boolean;
}

/** Starts serving a request. `header` gives one of its headers, by a name in lower case. */
export type Begin = (request: object, header: (name: string) => unknown) => Served;

export function serving(given: WrapFetchOptions): Begin {
  const options = { ...given };
  const { logger = log, hold, maxHeld = 200 } = options;
  const origin = KitLogger.originOf(logger);
  const family = origin?.family;
  if (hold) origin?.levels.allowHolds(() => holdOf(family!.storage.getStore())?.rank);

  return (request, header) => {
    const started = performance.now();
    const outer = Exchanges.get(request); // wrapped twice, as an app inside another may be
    const requestId = outer && !outer.closed
      ? outer.requestId
      : requestIdOf(header("x-request-id")) ?? crypto.randomUUID();
    const traceId = traceIdOf(header("traceparent"));
    // Not even an undefined `traceId`, which as part of the scope would hide the one from `extract`.
    const ids = traceId ? { requestId, traceId } : { requestId };
    const exchange: Exchange = {
      requestId,
      logger: logger.with(ids),
      annotated: undefined,
      failure: undefined,
      onClose: undefined,
      closed: false,
    };
    Exchanges.set(request, exchange);
    const held = hold && new HeldRecords(hold, maxHeld);
    held?.takeFrom(exchange.logger, logger);

    return {
      exchange,
      // Without a context the ids would end at the first await, which is worse than having none.
      run: (work) =>
        family?.context ? logger.scope(held ? { ...ids, [HOLD]: held } : ids, work) : work(),
      close(outcome) {
        if (exchange.closed) return false;
        exchange.closed = true;
        exchange.onClose?.();
        writeClosingRecord(exchange, outcome, performance.now() - started, held, options);
        return true;
      },
    };
  };
}
