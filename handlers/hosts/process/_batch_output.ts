import { asLogging, currentReporter, type Reporter } from "../../../internal/record/reporter.ts";
import { isSevere } from "../../../log/internal.ts";
import type { Level } from "../../../log/types.ts";
import { ByteWriter } from "../../bytes/_byte_writer.ts";
import { StandardOutput } from "./_standard_output.ts";

/** How long a line may wait. */
const WAIT_MS = 5;

/** Linux writes this much to a pipe in one piece, so processes that share one do not mix their lines. */
const MAX_BYTES = 4096;

/** Gathers lines, because a call to the system costs more than making one. */
export class BatchOutput extends StandardOutput {
  readonly #batch = new ByteWriter(2 * MAX_BYTES);
  #records = 0;
  /** The reporter of the first of those, and when it came. */
  #reporter: Reporter | undefined;
  #since = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #isGathering = true;

  override write(line: ByteWriter, level: Level): void {
    if (this.takeNotice() > 0) return this.send(line.written(), 0);
    if (this.#batch.length + line.length > MAX_BYTES) this.#drain();
    this.#batch.append(line);
    // No timer fires while a program computes, so the clock is read too.
    const now = performance.now();
    if (this.#records++ === 0) [this.#reporter, this.#since] = [currentReporter(), now];
    // A host's own `write` may finish later, so a line that it got at the exit would be lost.
    const mayWait = this.#isGathering && !isSevere(level) && !this.stream.isReplaced();
    if (!mayWait || now - this.#since >= WAIT_MS) this.#drain();
    else this.#timer ??= setTimeout(() => this.#writeWaiting(), WAIT_MS);
  }

  override flush(): Promise<void> {
    this.#writeWaiting();
    return super.flush();
  }

  /** For a process that may end at any moment: writes what waits, and every later line at once. */
  stopGathering(): void {
    this.#isGathering = false;
    this.#writeWaiting();
  }

  #writeWaiting(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#drain();
  }

  #drain(): void {
    const [bytes, records, reporter] = [this.#batch.written(), this.#records, this.#reporter!];
    if (records === 0) return;
    this.#batch.clear();
    this.#records = 0;
    try {
      asLogging(() => this.send(bytes, records), reporter);
    } catch (error) {
      reporter.report(error);
    }
  }
}
