import { MAX_TIMER_MS } from "../../errors/internal.ts";
import { FUNCTION, integer, refuse } from "../../internal/options.ts";
import { pairsBeside } from "../../internal/record/entry.ts";
import { type Reporter, reporterOf } from "../../internal/record/reporter.ts";
import type { Handler, LogRecord } from "../../log/types.ts";
import { Alarm } from "../_alarm.ts";
import { copyOf, forward, problemsOfWrapper, wrapper } from "./_wrap.ts";
import type { Wrapper } from "./wrapper.ts";

/** Options for {@linkcode dedupe}. */
export interface DedupeOptions {
  /**
   * For how many milliseconds a record's repeats are held back. The default is 1,000. A longer wait
   * does not keep the process alive, so close the logger before the program ends.
   */
  window?: number;
  /** What makes records the same. By default it is all of them but the time. */
  key?: (record: LogRecord) => unknown;
  /** How many different records to remember. The oldest make room. The default is 1,000. */
  maxKeys?: number;
}

interface Run {
  start: number;
  repeats: number;
  last?: { record: LogRecord; reporter: Reporter };
}

/**
 * Passes a record on at once, and holds back its repeats for a window. At the window's end, or at a
 * flush, it writes the last of them with their number as `repeated`. All of them count in
 * `dropped`.
 *
 * @example
 * ```ts
 * import { dedupe, memoryHandler } from "@scope/kit/handlers";
 * import { createLogger } from "@scope/kit/log";
 * import { assertEquals } from "@std/assert";
 *
 * const memory = memoryHandler();
 * const log = createLogger({ handler: dedupe(memory, { window: 5000 }) });
 * for (let i = 0; i < 4; i++) log.warn("disk is full");
 * await log.flush();
 * assertEquals(memory.records.map((record) => record.fields), [{}, { repeated: 3 }]);
 * ```
 */
export function dedupe(handler: Handler, options: DedupeOptions = {}): Wrapper {
  refuse(
    "create dedupe",
    problemsOfWrapper(handler, options, {
      window: integer(1, MAX_TIMER_MS),
      key: FUNCTION,
      maxKeys: integer(1),
    }),
  );
  const { window: span = 1000, key: keyOf = wholeRecord, maxKeys = 1000 } = options;
  /** Oldest first, so the windows end in this order too. */
  const runs = new Map<unknown, Run>();
  let dropped = 0;
  /** The records' time at which the alarm rings: the end of the oldest window with repeats. */
  let due = Infinity;
  const alarm = new Alarm(() => {
    const now = due;
    due = Infinity;
    expire(now);
    const next = [...runs.values()].find((run) => run.last);
    if (next) wakeAtEndOf(next, now);
  });

  function wakeAtEndOf(run: Run, now: number): void {
    if (run.start + span < due) {
      due = run.start + span;
      alarm.clear();
    }
    alarm.set(Math.min(span, Math.max(0, due - now)));
  }

  function tell(run: Run): void {
    const { last, repeats } = run;
    if (!last) return;
    run.last = undefined;
    run.repeats = 0;
    const fields = Object.fromEntries(pairsBeside(last.record.fields, (key) => key === "repeated"));
    const summary = { ...last.record, fields: { ...fields, repeated: repeats } };
    forward(handler, copyOf(summary, last.reporter), last.reporter);
  }

  function expire(now: number, room = 0): void {
    for (const [key, run] of runs) {
      if (Math.abs(now - run.start) < span && runs.size + room <= maxKeys) break;
      runs.delete(key);
      tell(run);
    }
  }

  return wrapper([handler], {
    handle(record) {
      const key = keyOf(record);
      expire(record.time, runs.has(key) ? 0 : 1);
      const run = runs.get(key);
      if (!run) {
        runs.set(key, { start: record.time, repeats: 0 });
        return forward(handler, record);
      }
      dropped++;
      run.repeats++;
      run.last = { record, reporter: reporterOf(record) };
      wakeAtEndOf(run, record.time);
    },
    passesAll: () => false,
    release() {
      alarm.clear();
      due = Infinity;
      for (const run of runs.values()) tell(run);
    },
    dropped: () => dropped,
  });
}

function wholeRecord({ level, name, message, fields }: LogRecord): string {
  return JSON.stringify([level, name, message, fields]);
}
