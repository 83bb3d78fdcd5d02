import { DURATION } from "../../errors/internal.ts";
import { integer, refuse } from "../../internal/options.ts";
import { type Reporter, reporterOf } from "../../internal/record/reporter.ts";
import type { Handler, LogRecord } from "../../log/types.ts";
import { Alarm } from "../_alarm.ts";
import { forward, problemsOfWrapper, wrapper } from "./_wrap.ts";
import type { Wrapper } from "./wrapper.ts";

/** Options for {@linkcode buffered}. */
export interface BufferedOptions {
  /** How many records are passed on together. The default is 100. */
  size?: number;
  /**
   * The longest that a record waits, in milliseconds. The default is 1,000. A longer wait does not
   * keep the process alive, so close the logger before the program ends.
   */
  interval?: number;
}

/**
 * Holds records back, and passes them on together: when there are enough, when the first has waited
 * long enough, or at a flush. It drops none.
 *
 * @example
 * ```ts
 * import { buffered, memoryHandler } from "@scope/kit/handlers";
 * import { createLogger } from "@scope/kit/log";
 * import { assertEquals } from "@std/assert";
 *
 * const memory = memoryHandler();
 * const log = createLogger({ handler: buffered(memory, { size: 2 }) });
 * log.info("one");
 * assertEquals(memory.records.length, 0);
 * log.info("two");
 * assertEquals(memory.records.length, 2);
 * ```
 */
export function buffered(handler: Handler, options: BufferedOptions = {}): Wrapper {
  refuse(
    "create buffer",
    problemsOfWrapper(handler, options, { size: integer(1), interval: DURATION }),
  );
  const { size = 100, interval = 1000 } = options;
  const held: [LogRecord, Reporter][] = [];
  const alarm = new Alarm(release);

  function release(): void {
    alarm.clear();
    for (const [record, reporter] of held.splice(0)) forward(handler, record, reporter);
  }

  return wrapper([handler], {
    handle: (record) =>
      held.push([record, reporterOf(record)]) >= size ? release() : alarm.set(interval),
    release,
    dropped: () => 0,
  });
}
