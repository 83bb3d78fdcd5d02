import { MAX_STALL_MS, stalled, writeSome } from "../../internal/files/sinks.ts";
import type { ByteWriter } from "../bytes/_byte_writer.ts";
import { Losses } from "./_losses.ts";
import { Output } from "./_output.ts";
import type { SyncSink } from "./sink.ts";

const SLAB_BYTES = 16 * 1024;

/** Sinks that failed in the middle of a line, which the next record must not be glued to. */
const torn = /* @__PURE__ */ new WeakSet<SyncSink>();

/** On a sink that opens itself on demand: lets go of what it holds, and leaves it usable. */
export const RELEASE: unique symbol = /* @__PURE__ */ Symbol();

export class SyncOutput extends Output {
  readonly #sink: SyncSink;
  /**
   * After one stall, records fail at once until the sink takes something, so the program runs on.
   */
  #stalled = false;
  readonly #losses = new Losses();
  #slab = new Uint8Array();
  #used = 0;

  constructor(sink: SyncSink) {
    super();
    this.#sink = sink;
  }

  write(source: ByteWriter): void {
    const notice = this.takeNotice();
    const line = this.#copy(source);
    try {
      if (torn.has(this.#sink)) this.#writeAll(Uint8Array.of(0x0a));
      this.#writeAll(line);
    } catch (error) {
      if (notice > 0) throw error;
      this.dropped++;
      throw this.#losses.toThrow(error);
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
      if (count >= length) return void torn.delete(this.#sink);
      torn.add(this.#sink);
      bytes = bytes.subarray(count);
    }
  }
}
