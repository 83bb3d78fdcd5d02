import { currentRoute, type Route } from "../../internal/delivery/route.ts";
import { arrayOf, check, type Rule } from "../../internal/options/rules.ts";
import type { Handler, LogRecord } from "../../log/types.ts";
import { copyOf } from "./_copy.ts";
import { accepts, forward, HANDLER, wrapper } from "./_wrap.ts";
import type { Wrapper } from "./wrapper.ts";

const HANDLERS: Rule = [
  "an array of at least one handler",
  (value) => arrayOf(HANDLER)[1](value) && (value as unknown[]).length > 0,
];

/**
 * Gives each record to the first handler, and to the next only if that one loses it: by throwing or
 * rejecting, or later, as when a stream fails or a shipper gives up. Every record tries the first
 * again. Each failure still goes to `onError`, and a record that all of them lose is counted in
 * `dropped`.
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

  function offer(at: number, record: LogRecord, route: Route): void {
    let rescued = false;
    const rescue = () => {
      if (rescued) return; // two branches of a fanout may both lose it
      rescued = true;
      if (at + 1 < chain.length) return offer(at + 1, record, route);
      dropped++;
      route.rescue?.();
    };
    if (at > 0 && !accepts(chain[at], record.level)) return rescue();
    const isLast = at + 1 === chain.length;
    // A handler may change its record, and the next must get it as it was.
    forward(chain[at], isLast ? record : copyOf(record), {
      report: route.report,
      rescue,
      hasSpare: !isLast || route.hasSpare,
    });
  }

  // In order, because what one loses while it is flushed goes to the next.
  return wrapper(chain, {
    handle: (record) => offer(0, record, currentRoute()),
    dropped: () => dropped,
    inOrder: true,
  });
}
