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
