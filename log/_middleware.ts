import { isObject, OBJECT } from "../internal/options.ts";
import { isThenable, type Report, reportRejection } from "../internal/record/reporter.ts";
import { REDACTED } from "../internal/values/markers.ts";
import type { Origin } from "./_family.ts";
import { LEVEL } from "./_levels.ts";
import type { LogRecord, Middleware } from "./types.ts";

/** A logger's middleware, then its ancestors'. Undefined if there is none. */
export function middlewareOf(origin: Origin | undefined): readonly Middleware[] | undefined {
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
export function applyMiddleware(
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
