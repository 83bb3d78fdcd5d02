import { isObject } from "../../internal/options.ts";
import { currentReporter, needNoReport, type Report } from "../../internal/record/reporter.ts";
import { isBrokenPipe } from "../../internal/streams.ts";
import { messageOf, peek } from "../../internal/values/peek.ts";
import { flushConsole, writeToConsole } from "../../log/internal.ts";
import type { Level } from "../../log/types.ts";
import type { ByteWriter } from "../bytes/_byte_writer.ts";

/** On a sink of the kit's own: the output that is to write to it. */
export const OUTPUT: unique symbol = /* @__PURE__ */ Symbol();

/** One handler's way to its sink. */
export abstract class Output {
  /** Every record that was lost. */
  dropped = 0;
  /** How many of those the log itself has been told of. */
  announced = 0;
  /** Writes the record that tells of lost ones, in the handler's format. */
  writeNotice: (dropped: number) => void = () => {};

  /** Takes whole lines. It copies the bytes before any other code can run. */
  abstract write(line: ByteWriter, level: Level): void;

  #notice = 0;

  /** The count that the line being written announces, or 0 for a record. `write` must ask first. */
  protected takeNotice(): number {
    const count = this.#notice;
    this.#notice = 0;
    return count;
  }

  /** Says in the log how many records are missing from it, if any are. */
  announce(): void {
    const count = this.#notice = this.dropped - this.announced;
    if (count === 0) return;
    this.announced += count;
    try {
      this.writeNotice(count);
    } catch {
      // It is still owed. The failure is reported with the next record that meets it.
      this.announced -= count;
    }
    this.#notice = 0;
  }

  close(): Promise<void> {
    return this.flush();
  }

  flush(): Promise<void> {
    return Promise.resolve();
  }
}

export class ConsoleOutput extends Output {
  write(line: ByteWriter, level: Level): void {
    writeToConsole(line.decode(line.length - 1), level);
  }

  override flush(): Promise<void> {
    return flushConsole();
  }
}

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
