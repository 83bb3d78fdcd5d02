import { writeToConsole } from "../../log/_console.ts";
import { decode } from "../../log/encoding/_byte_writer.ts";
import type { Level } from "../../log/types.ts";

let encoder: TextEncoder | undefined;
let scratch: Uint8Array | undefined;

/** One handler's way to its sink. */
export abstract class Output {
  /** Every record that was lost. */
  dropped = 0;
  /** How many of those the log itself has been told of. */
  announced = 0;
  /** Writes the record that tells of lost ones, in the handler's format. */
  writeNotice: (dropped: number) => void = () => {};

  /** Takes whole lines. It copies the bytes before any other code can run. */
  abstract write(bytes: Uint8Array, length: number, level: Level): void;

  /** Takes a record as text, without its final newline. */
  writeText(text: string, level: Level): void {
    const bytes = text.length < 4096
      ? scratch ??= new Uint8Array(3 * 4096)
      : new Uint8Array(3 * text.length + 1);
    const { written } = (encoder ??= new TextEncoder()).encodeInto(text, bytes);
    bytes[written] = 0x0a;
    this.write(bytes, written + 1, level);
  }

  /** Says in the log how many records are missing from it, if any are. */
  announce(): void {
    const count = this.dropped - this.announced;
    this.announced = this.dropped;
    if (count > 0) this.writeNotice(count);
  }

  flush(): Promise<void> {
    return Promise.resolve();
  }
}

export class ConsoleOutput extends Output {
  write(bytes: Uint8Array, length: number, level: Level): void {
    writeToConsole(decode(bytes, length - 1), level);
  }

  override writeText(text: string, level: Level): void {
    writeToConsole(text, level);
  }
}
