// Where the failures of logging itself go.
import { mask } from "../internal/secrets/mask.ts";
import { DEFAULT_REDACTION, type Redaction } from "../internal/secrets/redaction.ts";
import { messageOf } from "../internal/values/peek.ts";
import { quote } from "./encoding/_text.ts";

/** Takes a failure. Never throws. */
export type Report = (error: unknown) => void;

export function reportToConsole(error: unknown, { inText }: Redaction = DEFAULT_REDACTION): void {
  try {
    asLogging(() => console.error(`Logging failed: ${quote(mask(messageOf(error), inText))}`));
  } catch {
    // Nowhere is left to say it.
  }
}

/** The logging call that is running now, if any. */
export const running = {
  /** How many calls are on the stack: a getter or a handler may log too. */
  depth: 0,
  /** How many times {@linkcode asLogging} is on the stack. */
  inside: 0,
  /**
   * Its logger's reporter. A sink keeps it for a write that fails later, whatever wraps the
   * handler.
   */
  report: reportToConsole as Report,
  /**
   * Under `failover`: hands the record to the next handler. Whoever loses the record, now or later,
   * calls it.
   */
  rescue: undefined as (() => void) | undefined,
  /** Whether an `onError` is running. What it logs must not come back to it, or it could loop. */
  inOnError: false,
};

/**
 * Does part of logging outside of a call, so that `captureConsole` does not take it for new text.
 */
export function asLogging<T>(work: () => T, report: Report = running.report): T {
  const outer = running.report;
  running.report = report;
  running.inside++;
  try {
    return work();
  } finally {
    running.inside--;
    running.report = outer;
  }
}

export function reportTo(onError: (error: unknown) => unknown): Report {
  return (error) => {
    if (running.inOnError) return reportToConsole(error);
    running.inOnError = true;
    try {
      reportRejection(onError(error), reportToConsole);
    } catch (failure) {
      reportToConsole(error);
      reportToConsole(failure);
    } finally {
      running.inOnError = false;
    }
  };
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

/** A user's callback may be `async`, and an unhandled rejection would end the process. */
export function reportRejection(result: unknown, report: Report): void {
  if (isThenable(result)) result.then(undefined, report);
}
