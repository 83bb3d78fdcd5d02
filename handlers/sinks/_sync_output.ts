import { peek } from "../../errors/_brand.ts";
import type { ByteWriter } from "../../log/encoding/_byte_writer.ts";
import { Output } from "./_output.ts";
import type { SyncSink } from "./sink.ts";

/** How long a sink may take no bytes, as a full pipe does, before the record is given up. */
const MAX_STALL_MS = 1000;

/** Sinks that failed in the middle of a line, which the next record must not be glued to. */
const torn = /* @__PURE__ */ new WeakSet<SyncSink>();

export class SyncOutput extends Output {
  readonly #sink: SyncSink;
  /**
   * After one stall, records fail at once until the sink takes something, so the program runs on.
   */
  #stalled = false;

  constructor(sink: SyncSink) {
    super();
    this.#sink = sink;
  }

  write({ bytes, length }: ByteWriter): void {
    const line = bytes.slice(0, length); // the sink may keep it
    try {
      if (torn.has(this.#sink)) this.#writeAll(Uint8Array.of(0x0a));
      this.#writeAll(line);
    } catch (error) {
      this.dropped++;
      throw error;
    }
    this.announce();
  }

  #writeAll(bytes: Uint8Array): void {
    let deadline: number | undefined;
    for (;;) {
      const count = this.#writeSome(bytes);
      if (count > 0) {
        this.#stalled = false;
        if (count >= bytes.length) return void torn.delete(this.#sink);
        torn.add(this.#sink);
        bytes = bytes.subarray(count);
        deadline = undefined;
      } else if (
        this.#stalled || performance.now() > (deadline ??= performance.now() + MAX_STALL_MS)
      ) {
        this.#stalled = true;
        throw new Error(
          `Cannot write a record: the sink has taken no bytes for ${MAX_STALL_MS} ms`,
        );
      }
    }
  }

  #writeSome(bytes: Uint8Array): number {
    let count;
    try {
      count = this.#sink.writeSync(bytes);
    } catch (error) {
      if (peek(error, "code") === "EAGAIN" || peek(error, "name") === "WouldBlock") return 0;
      throw error;
    }
    if (Number.isInteger(count) && count >= 0) return count;
    throw new TypeError(`Cannot write a record: writeSync must return a byte count, not ${count}`);
  }
}
