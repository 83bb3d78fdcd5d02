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
