import { arrayOf, check, type Rule } from "../../internal/options.ts";
import { type Reporter, reporterOf } from "../../internal/record/reporter.ts";
import type { Handler, LogRecord } from "../../log/types.ts";
import { accepts, copyOf, forward, HANDLER, wrapper } from "./_wrap.ts";
import type { Wrapper } from "./wrapper.ts";

const HANDLERS: Rule = {
  expected: "an array of at least one handler",
  test: (value) => arrayOf(HANDLER).test(value) && (value as unknown[]).length > 0,
};

/**
 * Gives each record to the first handler, and to the next only if that one loses it: by throwing or
 * rejecting, or later, as when a stream fails or a shipper gives up. Every record tries the first
 * again. Each failure still goes to `onError`, and a record that all of them lose is counted in
 * `dropped`. It holds a copy of each record that the first has not yet delivered.
 *
 * @example
 * ```ts
 * import { failover, jsonHandler, memoryHandler } from "@scope/kit/handlers";
 * import { createLogger } from "@scope/kit/log";
 * import { assertEquals } from "@std/assert";
 *
 * const broken = jsonHandler(new WritableStream({ write: () => Promise.reject("disk full") }));
 * const spare = memoryHandler();
 * const log = createLogger({ handler: failover([broken, spare]), onError() {} });
 * log.info("kept");
 * await log.flush();
 * assertEquals(spare.records[0].message, "kept");
 * ```
 */
export function failover(handlers: readonly Handler[]): Wrapper {
  check("create failover", "its argument", HANDLERS, handlers);
  const chain = [...handlers];
  let dropped = 0;

  /** The reporter of a record while the handler at one place in the chain has it. */
  function reporterAt(at: number, record: LogRecord, outer: Reporter): Reporter {
    if (at + 1 === chain.length) return lastReporter(outer);
    return {
      ...outer,
      hasSpare: true,
      rescue: once(() => offer(at + 1, record, outer)),
      // It may stand for some other record than this one, so it is itself what the next handler gets.
      forRebuilt: (other: LogRecord) => reporterAt(at, other, outer.forRebuilt?.(other) ?? outer),
    };
  }

  /** It does not keep the record, which the last handler may hold for a whole outage in a smaller form. */
  function lastReporter(outer: Reporter): Reporter {
    return {
      ...outer,
      rescue: once(() => (dropped++, outer.rescue?.())),
      forRebuilt: (other) => lastReporter(outer.forRebuilt?.(other) ?? outer),
    };
  }

  function offer(at: number, record: LogRecord, outer: Reporter): void {
    const reporter = reporterAt(at, record, outer);
    if (at > 0 && !accepts(chain[at], record.level)) return reporter.rescue!();
    // A handler may change its record, and the next must get it as it was.
    forward(chain[at], copyOf(record, reporter), reporter);
  }

  // In order, because what one loses while it is flushed goes to the next.
  return wrapper(chain, {
    handle: (record) => offer(0, record, reporterOf(record)),
    dropped: () => dropped,
    inOrder: true,
  });
}

/** Two branches of a fanout may both lose a record, and it is rescued for the first. */
function once(rescue: () => void): () => void {
  let isDone = false;
  return () => {
    if (isDone) return;
    isDone = true;
    rescue();
  };
}
