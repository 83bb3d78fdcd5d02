// A reporter says where a record's failure goes. A stream or a shipper fails long after `handle` has
// returned, so it keeps the reporter of each record that it holds, which `reporterOf` finds. The
// reporter of the logging call that is running is kept too, for the code that has no record at hand.
import { SMALL_REDACTION } from "../secrets/credentials.ts";
import { mask } from "../secrets/mask.ts";
import { type Redaction, withOwnSecrets } from "../secrets/redaction.ts";
import { headlineOf } from "../values/display.ts";
import type { Entry } from "./entry.ts";
import { quoteSafely } from "./text.ts";

/** Takes a failure. Never throws. */
export type Report = (error: unknown) => void;

export interface Reporter {
  /** Tells the logger's `onError`. */
  readonly report: Report;
  /** Under `failover`: hands the record to the next handler. Whoever loses the record calls it. */
  readonly rescue: (() => void) | undefined;
  /** Whether there is a next handler, so that the record should not wait out an outage. */
  readonly hasSpare?: boolean;
  /** What the logger's `async` handlers are still working on. */
  readonly unfinished: Set<PromiseLike<unknown>>;
  /** Under `failover`: the reporter of a record that a wrapper has built anew during this one's call. */
  forRebuilt?(record: Entry): Reporter;
}

// With the small rules, so that a page need not bundle the quick test for the sake of its reports.
const TO_CONSOLE: Reporter = /* @__PURE__ */ (() => makeReporter(undefined, SMALL_REDACTION))();

/** Undefined while no logging is going on. */
let current: Reporter | undefined;
let inOnError = false;

/**
 * Failures that are thrown so that `failover` and a user's wrapper see them, but are not for
 * `onError`: a reader that has left, or a repeat whose total is reported later.
 */
export const needNoReport: WeakSet<object> = /* @__PURE__ */ new WeakSet();

export function currentReporter(): Reporter {
  return current ?? TO_CONSOLE;
}

export function isRunning(reporter: Reporter): boolean {
  return reporter === current;
}

/** Whether the running code is part of logging, so that `captureConsole` must leave it alone. */
export function isLogging(): boolean {
  return current !== undefined || inOnError;
}

/** Whether the running code is an `onError`, whose records are about logging itself. */
export function isReporting(): boolean {
  return inOnError;
}

/** Makes a reporter the current one, and returns the one to put back. */
export function swapReporter(reporter: Reporter | undefined): Reporter | undefined {
  const outer = current;
  current = reporter;
  return outer;
}

/** The reporter for a new logging call. What an `onError` logs must not come back to it, or it could loop. */
export function reporterForCall(own: Reporter): Reporter {
  return inOnError ? TO_CONSOLE : own;
}

/** Does a part of logging, such as passing on a record that was held back. */
export function asLogging<T>(work: () => T, reporter: Reporter = currentReporter()): T {
  const outer = swapReporter(reporter);
  try {
    return work();
  } finally {
    swapReporter(outer);
  }
}

/** The reporter of a logger's records: to its `onError`, or else to the console. */
export function makeReporter(
  onError: ((error: unknown) => unknown) | undefined,
  redaction: Redaction,
): Reporter {
  const toConsole: Report = (error) => reportToConsole(error, withOwnSecrets(redaction));
  const report: Report = (error) => {
    if (needNoReport.has(error as object)) return;
    if (inOnError || !onError) return toConsole(error);
    inOnError = true;
    try {
      reportRejection(onError(error), toConsole);
    } catch (failure) {
      toConsole(error);
      toConsole(failure);
    } finally {
      inOnError = false;
    }
  };
  return { report, rescue: undefined, unfinished: new Set() };
}

function reportToConsole(error: unknown, { inText }: Redaction): void {
  try {
    asLogging(() =>
      console.error(`Logging failed: ${quoteSafely(mask(headlineOf(error), inText))}`)
    );
  } catch {
    // Nowhere is left to say it.
  }
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

/** A user's callback may be `async`, and an unhandled rejection would end the process. */
export function reportRejection(result: unknown, report: Report): void {
  if (isThenable(result)) result.then(undefined, report);
}

// A record carries its reporter, so that a handler finds it however late a wrapper passes the record on.

/** Its constructor returns a plain object, so a subclass's fields are added to that. */
class Plain {
  constructor() {
    return {};
  }
}

/**
 * A plain object with a reporter in a private field. JSON, inspection and equality checks cannot see
 * such a field, and it costs far less than an entry in a `WeakMap`.
 */
class WithReporter extends Plain {
  readonly #reporter: Reporter;

  constructor(reporter: Reporter) {
    super();
    this.#reporter = reporter;
  }

  static in(fields: unknown): Reporter | undefined {
    return typeof fields === "object" && fields !== null && #reporter in fields
      ? fields.#reporter
      : undefined;
  }
}

/**
 * The empty `fields` of a new record. They carry its reporter, because `{ ...record }` keeps them. It is
 * added first, since adding it to objects of many shapes would make each logging call a sixth slower.
 */
export function newFields(reporter: Reporter | undefined): Entry["fields"] {
  return reporter === undefined ? {} : new WithReporter(reporter) as object as Entry["fields"];
}

/** A promise may never settle, as when its request on Workers has ended. */
const MAX_UNFINISHED = 10_000;

/** Takes what `handle` returned. If that is a promise, its rejection goes to `fail`. */
export function watchHandling(result: unknown, { unfinished }: Reporter, fail: Report): void {
  if (!isThenable(result)) return;
  if (unfinished.size < MAX_UNFINISHED) unfinished.add(result);
  result.then(() => unfinished.delete(result), (error) => (unfinished.delete(result), fail(error)));
}

/**
 * Where a record's failure goes. If a wrapper has given it new fields, it belongs to the logging call
 * that is running. After that call, nothing tells whose it is, and its failure goes to the console.
 */
export function reporterOf(record: Entry): Reporter {
  const reporter = WithReporter.in(record.fields);
  return reporter ?? currentReporter().forRebuilt?.(record) ?? currentReporter();
}
