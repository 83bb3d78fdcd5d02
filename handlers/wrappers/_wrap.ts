// What all the wrappers share.
import { join } from "../../errors/many/join.ts";
import {
  OBJECT,
  problem,
  problemsOf,
  type Rule,
  withMethods,
} from "../../internal/options/rules.ts";
import { THRESHOLDS } from "../../log/_levels.ts";
import { asLogging, type Report, reportRejection, running } from "../../log/_report.ts";
import { TAKE_LINE, type TakeLine } from "../../log/encoding/_line.ts";
import type { Handler, LogRecord } from "../../log/types.ts";
import { Encoded, type Entry, give } from "./_entry.ts";
import type { Wrapper } from "./wrapper.ts";

export const HANDLER: Rule = /* @__PURE__ */ withMethods("handle");

/** Where a record's failure goes. A wrapper that holds a record back keeps this with it. */
export interface Route {
  report: Report;
  rescue: (() => void) | undefined;
}

export function currentRoute(): Route {
  return { report: running.report, rescue: running.rescue };
}

/** Gives a handler a record, and its failure, at once or later, to the route. Never throws. */
export function forward(
  handler: Handler,
  entry: Entry,
  { report, rescue }: Route = running,
): void {
  const fail = (error: unknown) => {
    report(error);
    rescue?.();
  };
  const outer = running.rescue;
  running.rescue = rescue;
  try {
    reportRejection(asLogging(() => give(handler, entry), report), fail);
  } catch (error) {
    fail(error);
  } finally {
    running.rescue = outer;
  }
}

interface Parts {
  handle(record: LogRecord): void;
  dropped(): number;
  /** Passes on what is held back. */
  release?(): void;
  /** Whether each handler must finish before the next starts. */
  inOrder?: boolean;
}

export function wrapper(
  inner: readonly Handler[],
  { handle, dropped, release, inOrder }: Parts,
): Wrapper {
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
  return {
    handle,
    flush: pass("flush"),
    close: pass("close"),
    get dropped() {
      return dropped();
    },
  };
}

/** The `handle` of a wrapper that is done with an entry when it returns, and so can take lines. */
export function takingLines(handle: (entry: Entry) => void): Handler["handle"] {
  const takeLine: TakeLine = (line, stamp, raw) => handle(new Encoded(line, stamp, raw));
  return Object.assign(handle, { [TAKE_LINE]: takeLine });
}

/** A wrapper that passes on the records that pass a test, and counts the others. */
export function filtering(handler: Handler, passes: (entry: Entry) => boolean): Wrapper {
  let dropped = 0;
  return wrapper([handler], {
    handle: takingLines((entry) => passes(entry) ? forward(handler, entry) : void dropped++),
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
    ...HANDLER[1](handler) ? [] : [problem("handler", HANDLER, handler)],
    ...problemsOf(options, rules),
  ];
}

/** What is wrong with a required option that has a value for each level. */
export function problemsByLevel(name: string, values: unknown, rule: Rule): string[] {
  if (values === undefined) return [`${name} is missing`];
  const rules = Object.fromEntries(THRESHOLDS.slice(0, -1).map((level) => [level, rule]));
  return OBJECT[1](values) ? problemsOf(values, rules, `${name}.`) : [];
}
