import { asLogging, currentReporter } from "../../internal/record/reporter.ts";
import { ignoreErrorEvents } from "../../internal/streams.ts";
import type { ByteWriter } from "../bytes/_byte_writer.ts";
import { Losses, Output } from "./_output.ts";
import type { NodeWritable } from "./sink.ts";

/** Gives each line to a Node stream at once, so that it keeps its place among the program's own. */
export class WritableOutput extends Output {
  readonly #stream: NodeWritable;
  readonly #maxBytes: number;
  readonly #losses = new Losses();
  /** Bytes that the stream has taken and not yet written. */
  #waiting = 0;
  #lastWrite: Promise<void> | undefined;

  constructor(stream: NodeWritable, maxBytes: number) {
    super();
    this.#stream = stream;
    this.#maxBytes = maxBytes;
  }

  write(line: ByteWriter): void {
    const notice = this.takeNotice();
    const { report, rescue } = currentReporter();
    const { length } = line;
    if (notice === 0 && this.#waiting + length > this.#maxBytes) {
      this.dropped++;
      return rescue?.();
    }
    const bytes = line.written().slice();
    const stream = this.#stream;
    ignoreErrorEvents(stream); // the write's own callback gets the failure too
    this.#waiting += length;
    this.#lastWrite = new Promise<unknown>((resolve) =>
      asLogging(() => stream.write(bytes, resolve))
    )
      .catch((error) => error)
      .then((error) => {
        this.#waiting -= length;
        if (!error) {
          this.#losses.end();
          if (this.#waiting <= this.#maxBytes / 2) this.announce();
        } else if (notice > 0) this.announced -= notice;
        else {
          this.dropped++;
          if (this.#losses.add(error, report)) report(error);
          rescue?.();
        }
      });
  }

  override async flush(): Promise<void> {
    const owesNotice = this.dropped > this.announced;
    await this.#lastWrite;
    if (owesNotice) await this.#lastWrite; // that write's success has started the notice
  }

  override async close(): Promise<void> {
    await this.flush();
    this.#losses.end();
  }
}
