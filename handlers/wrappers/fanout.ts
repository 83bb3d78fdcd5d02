import { arrayOf, check, FUNCTION, OBJECT, problemsOf, refuse } from "../../internal/options.ts";
import { reporterOf } from "../../internal/record/reporter.ts";
import { isAtLeast, THRESHOLD, writesAll } from "../../log/internal.ts";
import type { Handler, Level, LogRecord, Threshold } from "../../log/types.ts";
import { accepts, copyOf, forward, HANDLER, wrapper } from "./_wrap.ts";
import type { Wrapper } from "./wrapper.ts";

/** A handler of {@linkcode fanout} that gets only some records. */
export interface Branch {
  /** The handler. */
  handler: Handler;
  /** The least severe level that it gets. The logger's own level comes first. */
  level?: Threshold;
  /** A test that its records must pass. It must not change them. */
  when?: (record: LogRecord) => unknown;
}

/**
 * Gives each record to several handlers, each its own copy. One that fails does not stop the
 * others. The logger makes no record at a level that no branch takes. A record that every branch's
 * `when` turns away is counted in `dropped`.
 *
 * @example
 * ```ts
 * import { fanout, memoryHandler } from "@scope/kit/handlers";
 * import { createLogger } from "@scope/kit/log";
 * import { assertEquals } from "@std/assert";
 *
 * const [all, errors] = [memoryHandler(), memoryHandler()];
 * createLogger({ handler: fanout([all, { handler: errors, level: "error" }]) }).info("ready");
 * assertEquals([all.records.length, errors.records.length], [1, 0]);
 * ```
 */
export function fanout(handlers: readonly (Handler | Branch)[]): Wrapper {
  check("create fanout", "its argument", arrayOf(OBJECT), handlers);
  const branches = handlers.map((one) =>
    HANDLER.test(one) ? { handler: one } as Branch : { ...one } as Branch
  );
  refuse(
    "create fanout",
    branches.flatMap((branch, i) =>
      problemsOf({ ...branch, handler: branch.handler ?? null }, {
        handler: HANDLER,
        level: THRESHOLD,
        when: FUNCTION,
      }, `[${i}].`)
    ),
  );
  let dropped = 0;
  return wrapper(branches.map(({ handler }) => handler), {
    handle(record) {
      const takers = branches.filter((branch) => takes(branch, record));
      if (takers.length === 0) dropped++;
      const reporter = reporterOf(record);
      for (let i = 0; i < takers.length; i++) {
        forward(
          takers[i].handler,
          i < takers.length - 1 ? copyOf(record, reporter) : record,
          reporter,
        );
      }
    },
    takes: (level) => branches.some((branch) => takesAt(branch, level)),
    passesAll: (level) =>
      branches.some((one) => !one.when && takesAt(one, level) && writesAll(one.handler, level)),
    dropped: () => dropped,
  });
}

function takesAt({ handler, level: least }: Branch, level: Level): boolean {
  return (least === undefined || isAtLeast(level, least)) && accepts(handler, level);
}

function takes(branch: Branch, record: LogRecord): unknown {
  const { when } = branch;
  try {
    return takesAt(branch, record.level) && (!when || when(record));
  } catch (error) {
    reporterOf(record).report(error);
    return false;
  }
}
