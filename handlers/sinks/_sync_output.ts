import { MAX_STALL_MS, stalled, writeSome } from "../../internal/streams.ts";
import type { Level } from "../../log/types.ts";
import type { ByteWriter } from "../bytes/_byte_writer.ts";
import { Losses, Output } from "./_output.ts";
import type { SyncSink } from "./sink.ts";

const SLAB_BYTES = 16 * 1024;

/** Whether a sink has failed in the middle of a line, which no handler's next record may be glued to. */
const states = /* @__PURE__ */ new WeakMap<SyncSink, { isTorn: boolean }>();

/** On a sink that opens itself on demand: lets go of what it holds, and leaves it usable. */
export const RELEASE: unique symbol = /* @__PURE__ */ Symbol();

export class SyncOutput extends Output {
  readonly #sink: SyncSink;
  readonly #mayKeep: boolean;
  readonly #state: { isTorn: boolean };
  /**
   * After one stall, records fail at once until the sink takes something, so the program runs on.
   */
  #stalled = false;
  readonly #losses = new Losses();
  #slab = new Uint8Array();
  #used = 0;

  /** @param mayKeep False for a sink that is known to have finished with the bytes when it returns. */
  constructor(sink: SyncSink, mayKeep = true) {
    super();
    this.#mayKeep = mayKeep;
    this.#sink = sink;
    states.set(sink, this.#state = states.get(sink) ?? { isTorn: false });
  }

  write(line: ByteWriter, _level: Level): void {
    this.send(this.#mayKeep ? this.#copy(line) : line.written(), this.takeNotice() > 0 ? 0 : 1);
  }

  /** Writes the lines of some records. A notice counts as none. */
  protected send(bytes: Uint8Array, records: number): void {
    try {
      if (this.#state.isTorn) this.#writeAll(Uint8Array.of(0x0a));
      this.#writeAll(bytes);
    } catch (error) {
      if (records === 0) throw error;
      this.dropped += records;
      throw this.#losses.toThrow(error, records);
    }
    this.#losses.end();
    this.announce();
  }

  /**
   * The sink may keep a line. Lines share a buffer, because one each would cost more than they do.
   */
  #copy(source: ByteWriter): Uint8Array {
    // Its length is 0 at first, and if a sink has transferred it.
    if (this.#used + source.length > this.#slab.length) {
      if (source.length > SLAB_BYTES / 4) return source.bytes.slice(0, source.length);
      this.#slab = new Uint8Array(SLAB_BYTES);
      this.#used = 0;
    }
    this.#slab.set(source.bytes.subarray(0, source.length), this.#used);
    return this.#slab.subarray(this.#used, this.#used += source.length);
  }

  override async close(): Promise<void> {
    await this.flush();
    this.#losses.end();
    (this.#sink as { [RELEASE]?(): void })[RELEASE]?.();
  }

  override flush(): Promise<void> {
    this.announce();
    return super.flush();
  }

  #writeAll(bytes: Uint8Array): void {
    for (;;) {
      const { length } = bytes; // the sink may transfer them
      const count = writeSome(this.#sink, bytes, this.#stalled ? 0 : MAX_STALL_MS);
      this.#stalled = count === 0;
      if (this.#stalled) throw stalled();
      this.#state.isTorn = count < length;
      if (count >= length) return;
      bytes = bytes.subarray(count);
    }
  }
}
