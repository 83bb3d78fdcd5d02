import type { Report } from "../internal/record/reporter.ts";
import type { Handler, Level } from "./types.ts";

/** Whether a handler takes a level. One that fails to answer is reported, and gets the record. */
export function takesLevel(handler: Handler, level: Level, report: Report): boolean {
  try {
    return typeof handler.takes !== "function" || Boolean(handler.takes(level));
  } catch (error) {
    report(error);
    return true;
  }
}

/** How many logging calls may be on the stack. It ends a getter that logs its own object. */
export const MAX_NESTING = 4;

/** Why a call is not written: its logger is closed, or else it is nested too deeply. */
export function whyNotWritten(level: Level, closed: unknown): Error {
  const start = `Cannot write a record (${level})`;
  return closed
    ? new Error(`${start}: the logger is closed`)
    : new RangeError(`${start}: logging calls are nested more than ${MAX_NESTING} deep`);
}
