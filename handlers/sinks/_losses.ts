import { isObject } from "../../internal/options.ts";
import { currentReporter, needNoReport, type Report } from "../../internal/record/reporter.ts";
import { isBrokenPipe } from "../../internal/streams.ts";
import { messageOf, peek } from "../../internal/values/peek.ts";

/**
 * A run of records that a sink fails to write. Its first failure is reported at once, and its size
 * when it ends. A reader that has left, as `head` does, is not reported at all.
 */
export class Losses {
  #count = 0;
  #first: unknown;
  #report: Report | undefined;

  /** Notes lost records. True if their failure is the one to report. */
  add(error: unknown, report: Report = currentReporter().report, records = 1): boolean {
    if (isBrokenPipe(error)) return false;
    if ((this.#count += records) > records) return false;
    this.#first = error;
    this.#report = report;
    return true;
  }

  /** The same, for a failure that is to be thrown, as `failover` and a user's wrapper need. */
  toThrow(error: unknown, records?: number): unknown {
    if (this.add(error, undefined, records)) {
      needNoReport.delete(error as object);
      return error;
    }
    // Behind an `async` wrapper the first failure may not have reached `onError` yet, so a sink that
    // throws one value again and again must not have that value marked.
    const repeat = isObject(error) && error !== this.#first ? error : like(error, messageOf(error));
    needNoReport.add(repeat);
    return repeat;
  }

  /** Ends the run, because a write has succeeded or the handler is being closed. */
  end(): void {
    const count = this.#count;
    this.#count = 0;
    if (count < 2) return;
    this.#report!(
      like(this.#first, `Cannot write ${count} log records: ${messageOf(this.#first)}`),
    );
  }
}

/** A new error with the code of its cause. */
function like(cause: unknown, message: string): Error {
  return Object.assign(new Error(message, { cause }), { code: peek(cause, "code") });
}
