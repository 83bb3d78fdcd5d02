// One enabled logging call, from its arguments to the handler.
import { registry } from "../internal/globals/registry.ts";
import { isObject, OBJECT } from "../internal/options.ts";
import {
  type Call,
  JSON_SHORTCUT,
  type JsonShortcut,
  recordOf,
} from "../internal/record/record_of.ts";
import {
  asLogging,
  isThenable,
  type Report,
  type Reporter,
  reporterForCall,
  reportRejection,
  swapReporter,
  watchHandling,
} from "../internal/record/reporter.ts";
import { censoredIn } from "../internal/record/walk.ts";
import { REDACTED } from "../internal/values/markers.ts";
import { messageOf, peek } from "../internal/values/peek.ts";
import { lazily, merge, toFields, withMore, withoutMessage } from "./_arguments.ts";
import type { Origin } from "./_family.ts";
import { ambientFields, canFollow, mergeUnder } from "./_fields.ts";
import { isSevere, LEVEL, THRESHOLDS } from "./_levels.ts";
import { LOGGED, type LoggedErrors, writesAll } from "./_request_hooks.ts";
import { MAX_NESTING, takesLevel, whyNotWritten } from "./_unwritable.ts";
import { callingFrameOf } from "./log_helper.ts";
import type { Level, LogRecord, Middleware } from "./types.ts";

/** How many logging calls are on the stack: a getter or a handler may log too. */
let depth = 0;

// What is rare stands in functions of its own, here and below: an engine inlines only so much code.

/** Never throws. A level's method must call it directly, because `source` counts frames. */
export function write(
  origin: Origin,
  level: Level,
  first: unknown,
  second: unknown,
  ...more: unknown[]
): void {
  const { family } = origin;
  if (family.handler.takes !== undefined && !isWanted(origin, level)) return;
  const reporter = reporterForCall(family.reporter);
  const { report } = reporter;
  const outer = swapReporter(reporter);
  try {
    if (depth++ >= MAX_NESTING || family.closed !== undefined) {
      throw whyNotWritten(level, family.closed);
    }
    const now = Date.now();
    registry().rereadEnv?.(now, isSevere(level));
    const time = family.now === undefined ? now : readClock(family.now, report);
    if (typeof second === "function") second = lazily(second as () => unknown, report);

    let message = first as string;
    let fields;
    if (typeof first !== "string") {
      ({ message, fields } = withoutMessage(first, second, family.rules, report));
    } else if (second !== undefined) {
      // What a `catch` hands to `log.error` is the error, even if it is only a string.
      fields = toFields(second, family.rules, isSevere(level) ? "error" : "value");
    }
    // A copy, because an engine leaves out the array of arguments only if it is not passed on.
    if (more.length > 0) fields = withMore(fields, Array.of(...more), family.rules, report);
    const source = family.source ? callingFrameOf(new Error(), 2) : undefined;
    const scope = family.storage.getStore();
    const ambient = source === undefined && scope === undefined && family.extract === undefined
      ? undefined
      : ambientFields(family, source && { source }, scope, report);
    if (family.rebase !== undefined) origin = family.rebase(origin);

    const { name, bound, groups } = origin;
    const call = { time, level, name, message, bound, memo: origin, ambient, fields };
    if (
      groups.length > 0 || !canFollow(bound, fields) ||
      ambient !== undefined && !(canFollow(bound, ambient) && canFollow(ambient, fields))
    ) mergeFields(call, groups);
    const { hold } = origin.levels;
    if (hold !== undefined && THRESHOLDS.indexOf(level) < origin.levels.rank) {
      hold.take(forLater(origin, recordOf(call, family.rules)));
    } else if (handOver(origin, call, reporter) && fields !== undefined && isSevere(level)) {
      noteLogged(origin, scope, level, peek(fields, "error"));
    }
  } catch (error) {
    report(error);
  } finally {
    depth--;
    swapReporter(outer);
  }
}

/** Whether anything would look at a record. A middleware sees every one, and may change its level. */
export function isWanted(origin: Origin, level: Level): boolean {
  const { handler, hasMiddleware, reporter } = origin.family;
  return hasMiddleware && middlewareOf(origin) !== undefined ||
    takesLevel(handler, level, reporter.report);
}

function noteLogged({ bound, family }: Origin, scope: unknown, level: Level, error: unknown): void {
  const logged = (peek(bound, LOGGED) ?? peek(scope, LOGGED) ?? family.logged) as
    | LoggedErrors
    | undefined;
  if (isObject(error) && writesAll(family.handler, level)) logged?.noteLogged(error, family.root);
}

/** What writes a held record. No middleware has seen it yet. */
function forLater(origin: Origin, record: Call<Level>): () => void {
  return () => {
    const { reporter, closed } = origin.family;
    try {
      if (!closed) asLogging(() => handOver(origin, record, reporter), reporter);
    } catch (error) {
      reporter.report(error);
    }
  };
}

function mergeFields(call: Call, groups: readonly string[]): void {
  const { bound, ambient, fields } = call;
  call.fields = mergeUnder(ambient ? merge(bound, ambient) : bound, groups, fields);
  call.bound = call.ambient = undefined;
}

/**
 * Takes a call through the middleware of `origin` and its ancestors, and to the handler. False if a
 * middleware dropped it, or left it at a level that the handler does not take.
 */
function handOver(origin: Origin, call: Call<Level>, reporter: Reporter): boolean {
  const { report } = reporter;
  const { family } = origin;
  const { handler, rules } = family;
  const middleware = family.hasMiddleware ? middlewareOf(origin) : undefined;
  if (middleware !== undefined) {
    const given = recordOf(call, rules);
    const record = applyMiddleware(middleware, given, report);
    if (!record || !takesLevel(handler, record.level, report)) return false;
    // What a middleware adds is a caller's value like any other, so its result is a new call.
    const { time, level, name, message, fields } = record;
    if (censoredIn.has(given.fields)) censoredIn.set(fields, censoredIn.get(given.fields)!);
    call = {
      time,
      level,
      name,
      message,
      bound: undefined,
      memo: origin,
      ambient: undefined,
      fields,
    };
  }
  family.written++;
  const shortcut = rules.censor === undefined
    ? (handler.handle as { [JSON_SHORTCUT]?: JsonShortcut<Level> })[JSON_SHORTCUT]
    : undefined;
  if (shortcut?.(call, rules)) return true;
  const record = recordOf(call, rules, reporter);
  watchHandling(handler.handle(record), reporter, report);
  return true;
}

function readClock(now: () => unknown, report: Report): number {
  try {
    const time = now();
    if (typeof time === "number" && Math.abs(time) <= 8.64e15) return time; // the range of a Date
    throw new TypeError(`Cannot use now(): it returned ${messageOf(time) || "an object"}`);
  } catch (error) {
    report(error);
    return Date.now();
  }
}

/** A logger's middleware, then its ancestors'. Undefined if there is none. */
function middlewareOf(origin: Origin | undefined): readonly Middleware[] | undefined {
  let all: readonly Middleware[] | undefined;
  for (; origin; origin = origin.parent) {
    if (origin.middleware?.length) all = all ? [...all, ...origin.middleware] : origin.middleware;
  }
  return all;
}

/**
 * Undefined if the record is dropped. A middleware that fails is reported. It may have been the one
 * to remove something, so the record goes on without its fields.
 */
function applyMiddleware(
  all: readonly Middleware[],
  record: LogRecord,
  report: Report,
): LogRecord | undefined {
  for (const middleware of all) {
    try {
      const copy = { ...record };
      const result: unknown = middleware(copy);
      if (result === null || result === false) return undefined;
      reportRejection(result, report);
      const next = result ?? copy;
      if (!isRecord(next)) {
        const wanted = isThenable(next)
          ? "it is a promise, but a middleware cannot be async"
          : "it must be a whole record, null, false or nothing";
        throw new TypeError(`Cannot use a middleware's result: ${wanted}`);
      }
      record = next;
    } catch (error) {
      report(error);
      record = { ...record, fields: { [REDACTED]: "a middleware failed" } };
    }
  }
  return record;
}

function isRecord(value: unknown): value is LogRecord {
  return isObject(value) && LEVEL.test(value.level) && OBJECT.test(value.fields) &&
    typeof value.name === "string" && typeof value.message === "string" &&
    typeof value.time === "number" && Math.abs(value.time) <= 8.64e15;
}
