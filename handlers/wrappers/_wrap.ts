// What all the wrappers share.
import { join } from "../../errors/many/join.ts";
import { OBJECT, problem, problemsOf, type Rule, withMethods } from "../../internal/options.ts";
import { recordOf } from "../../internal/record/record_of.ts";
import {
  asLogging,
  currentReporter,
  type Reporter,
  reporterOf,
  watchHandling,
} from "../../internal/record/reporter.ts";
import { VERBATIM } from "../../internal/record/rules.ts";
import { takesLevel, THRESHOLDS, writesAll, writingAll } from "../../log/internal.ts";
import type { Handler, Level, LogRecord } from "../../log/types.ts";
import type { Wrapper } from "./wrapper.ts";

export const HANDLER: Rule = /* @__PURE__ */ withMethods("handle");

/**
 * Gives a handler a record, and never throws. Its failure, at once or later, goes to the reporter. A
 * wrapper needs this only to go on after a failure, or to pass on a record that it has held back.
 */
export function forward(
  handler: Handler,
  record: LogRecord,
  reporter: Reporter = reporterOf(record),
): void {
  const fail = (error: unknown) => {
    reporter.report(error);
    reporter.rescue?.();
  };
  try {
    watchHandling(asLogging(() => handler.handle(record), reporter), reporter, fail);
  } catch (error) {
    fail(error);
  }
}

/** Whether a handler takes a level. It never throws. */
export function accepts(handler: Handler, level: Level): boolean {
  return takesLevel(handler, level, (error) => currentReporter().report(error));
}

interface Parts {
  handle(record: LogRecord): void;
  dropped(): number;
  /** Which levels it takes. By default, those that the first of its handlers takes. */
  takes?(level: Level): boolean;
  /** At which levels it passes every record on. By default it does at all. */
  passesAll?(level: Level): boolean;
  /** Passes on what is held back. */
  release?(): void;
  /** Whether each handler must finish before the next starts. */
  inOrder?: boolean;
}

export function wrapper(
  inner: readonly Handler[],
  { handle, dropped, takes, passesAll, release, inOrder }: Parts,
): Wrapper {
  const [first] = inner;
  if (first?.takes) takes ??= (level) => accepts(first, level);
  const pass = (method: "flush" | "close") => async () => {
    release?.();
    const failures: unknown[] = [];
    const call = async (handler: Handler) => {
      try {
        await handler[method]?.();
      } catch (error) {
        failures.push(error);
      }
    };
    const handlers = [...new Set(inner)];
    if (inOrder) { for (const handler of handlers) await call(handler); }
    else await Promise.all(handlers.map(call));
    if (failures.length > 0) throw failures.length === 1 ? failures[0] : join(...failures);
  };
  return writingAll({
    handle,
    ...takes && { takes },
    flush: pass("flush"),
    close: pass("close"),
    get dropped() {
      return dropped();
    },
  }, (level) => passesAll?.(level) !== false && inner.some((one) => writesAll(one, level)));
}

/**
 * A wrapper that passes on the records that pass a test, and counts the others.
 *
 * @param passesAll Whether every record of a level passes.
 */
export function filtering(
  handler: Handler,
  passesAll: (level: Level) => boolean,
  passes: (record: LogRecord) => boolean,
): Wrapper {
  let dropped = 0;
  return wrapper([handler], {
    handle: (record) => passes(record) ? handler.handle(record) : void dropped++,
    passesAll,
    dropped: () => dropped,
  });
}

/** What is wrong with a wrapper's two arguments. */
export function problemsOfWrapper(
  handler: unknown,
  options: unknown,
  rules: Record<string, Rule>,
): string[] {
  return [
    ...HANDLER.test(handler) ? [] : [problem("handler", HANDLER, handler)],
    ...problemsOf(options, rules),
  ];
}

/** What is wrong with a required option that has a value for each level. */
export function problemsByLevel(name: string, values: unknown, rule: Rule): string[] {
  if (values === undefined) return [`${name} is missing`];
  const rules = Object.fromEntries(THRESHOLDS.slice(0, -1).map((level) => [level, rule]));
  return OBJECT.test(values) ? problemsOf(values, rules, `${name}.`) : [];
}

/** A record that a handler may change without another one seeing it. */
export function copyOf(record: LogRecord, reporter?: Reporter): LogRecord {
  return { ...record, fields: recordOf(record, VERBATIM, reporter).fields };
}
