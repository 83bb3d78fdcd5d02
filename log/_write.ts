// One enabled logging call, from its arguments to the handler.
import { isObject } from "../internal/options/rules.ts";
import { isError } from "../internal/values/kinds.ts";
import { thrown } from "../internal/values/markers.ts";
import { messageOf, peek } from "../internal/values/peek.ts";
import type { Family, Origin } from "./_family.ts";
import { merge, mergeUnder, sharesKey, toFields } from "./_fields.ts";
import { isSevere } from "./_levels.ts";
import { applyMiddleware, middlewareOf } from "./_middleware.ts";
import { type Report, reportRejection, reportToConsole, running } from "./_report.ts";
import { callerOf } from "./_source.ts";
import { type Bound, encodeLine, type Head, lineTakerOf, toRecord } from "./encoding/_line.ts";
import type { Rules } from "./encoding/_value_writer.ts";
import type { Fields, Level } from "./types.ts";

/** How many logging calls may be on the stack. It ends a getter that logs its own object. */
const MAX_NESTING = 4;

// What is rare stands in functions of its own, here and below: an engine inlines only so much code.

/** Never throws. A level's method must call it directly, because `source` counts frames. */
export function write(origin: Origin, level: Level, first: unknown, second: unknown): void {
  const { family } = origin;
  const { report: outer, rescue, depth } = running;
  const report = running.report = running.inOnError ? reportToConsole : family.report;
  running.rescue = undefined;
  running.depth = depth + 1;
  try {
    if (family.closed !== undefined || depth >= MAX_NESTING) throw refusal(family, level);
    const time = family.now === undefined ? Date.now() : readClock(family.now, report);
    if (typeof second === "function") second = lazily(second as () => unknown, report);

    let message = first as string;
    let fields;
    if (typeof first !== "string") {
      ({ message, fields } = withoutMessage(first, second, family.rules, report));
    } else if (second !== undefined) {
      // What a `catch` hands to `log.error` is the error, even if it is only a string.
      fields = toFields(second, family.rules, isSevere(level) ? "error" : "value");
    }
    const source = family.source ? callerOf(new Error(), 2) : undefined;
    const scope = family.storage.getStore();
    const ambient = source === undefined && scope === undefined && family.extract === undefined
      ? undefined
      : ambientFields(family, source && { source }, scope, report);
    if (family.rebase !== undefined) origin = family.rebase(origin);

    const head = { time, level, name: origin.name, message };
    const { bound } = origin;
    // Bound fields are written from their cached bytes, unless one of them is overridden.
    const written = ambient === undefined && origin.groups.length === 0 &&
        (bound === undefined || fields === undefined || !sharesKey(fields, bound.fields))
      ? handOver(origin, head, bound, fields, report)
      : handOverMerged(origin, head, ambient, fields, report);
    if (written && fields !== undefined && isSevere(level)) {
      const error = peek(fields, "error");
      if (isObject(error)) family.logged.add(error);
    }
  } catch (error) {
    report(error);
  } finally {
    running.depth = depth;
    running.report = outer;
    running.rescue = rescue;
  }
}

function refusal({ closed }: Family, level: Level): Error {
  const start = `Cannot write a record (${level})`;
  return closed
    ? new Error(`${start}: the logger is closed`)
    : new RangeError(`${start}: logging calls are nested more than ${MAX_NESTING} deep`);
}

/** Reads a call that starts with an error, or with anything else but a string. */
function withoutMessage(
  first: unknown,
  second: unknown,
  rules: Rules,
  report: Report,
): { message: string; fields: Fields | undefined } {
  if (typeof first === "function") first = lazily(first as () => unknown, report);
  if (!isObject(first)) return { message: messageOf(first), fields: toFields(second, rules) };
  // pino's order
  if (typeof second === "string") return { message: second, fields: toFields(first, rules) };
  const fields = merge(toFields(first, rules), toFields(second, rules));
  return { message: isError(first) ? messageOf(first) : "", fields };
}

/** The fields that come from around the call: its place, the extractors, then the scope. */
function ambientFields(
  { extract, rules }: Family,
  fields: Fields | undefined,
  store: unknown,
  report: Report,
): Fields | undefined {
  for (let i = 0; extract && i < extract.length; i++) {
    // "No trace is active" must not erase a trace id that is bound.
    const found = Object.entries(merge(undefined, toFields(attempt(extract[i], report), rules)))
      .filter(([, value]) => value !== undefined);
    if (found.length > 0) fields = merge(fields, Object.fromEntries(found));
  }
  const scope = toFields(store, rules);
  return fields && scope ? merge(fields, scope) : fields ?? scope;
}

function handOverMerged(
  origin: Origin,
  head: Head,
  ambient: Fields | undefined,
  fields: Fields | undefined,
  report: Report,
): boolean {
  const { groups, bound } = origin;
  const all = groups.length > 0
    ? mergeUnder(merge(bound?.fields, ambient), groups, fields)
    : merge(ambient, fields);
  return groups.length === 0 && !(bound && sharesKey(all, bound.fields))
    ? handOver(origin, head, bound, all, report)
    : handOver(
      origin,
      head,
      undefined,
      groups.length > 0 ? all : merge(bound!.fields, all),
      report,
    );
}

/**
 * Takes a record through the middleware of `origin` and its ancestors, and to the handler. False if
 * a middleware dropped it.
 */
export function handOver(
  origin: Origin,
  head: Head,
  bound: Bound | undefined,
  fields: Fields | undefined,
  report: Report,
): boolean {
  const { family } = origin;
  const { handler, rules } = family;
  const middleware = family.hasMiddleware ? middlewareOf(origin) : undefined;
  if (middleware !== undefined) {
    const record = applyMiddleware(middleware, toRecord(head, bound, fields, rules), report);
    if (!record) return false;
    // It is encoded again, so that what a middleware adds is redacted too.
    head = record;
    bound = undefined;
    fields = record.fields;
  }
  family.written++;
  const takeLine = lineTakerOf(handler);
  if (takeLine !== undefined) encodeLine(head, bound, fields, rules, takeLine);
  else reportRejection(handler.handle(toRecord(head, bound, fields, rules)), report);
  return true;
}

/**
 * Calls a user's function. If it fails, the record is still written, with the fallback's result.
 */
function attempt<T>(
  callback: () => T,
  report: Report,
  fallback?: (error: unknown) => T,
): T | undefined {
  try {
    return callback();
  } catch (error) {
    report(error);
    return fallback?.(error);
  }
}

function lazily(fields: () => unknown, report: Report): unknown {
  return attempt(fields, report, (error) => ({ fields: thrown(error) }));
}

function readClock(now: () => unknown, report: Report): number {
  const time = attempt(now, report, Date.now);
  if (typeof time === "number" && Math.abs(time) <= 8.64e15) return time; // the range of a Date
  report(new TypeError(`Cannot use now(): it returned ${messageOf(time) || "an object"}`));
  return Date.now();
}
