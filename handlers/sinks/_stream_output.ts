import { currentReporter, type Report, swapReporter } from "../../internal/record/reporter.ts";
import { withoutFrames } from "../../internal/stack.ts";
import { isBrokenPipe } from "../../internal/streams.ts";
import { ByteWriter } from "../bytes/_byte_writer.ts";
import { Output } from "./_output.ts";

/** A batch is handed to the stream when it reaches this size, or else at the end of the turn. */
const CHUNK_BYTES = 64 * 1024;

/** One for each stream, so that the handlers that share it share its lock and keep their order. */
const channels = /* @__PURE__ */ new WeakMap<WritableStream<Uint8Array>, Channel>();

export class StreamOutput extends Output {
  readonly maxBytes: number;
  /** How many records of the channel's open batch are this handler's. */
  batched = 0;
  readonly #channel: Channel;
  #report: Report | undefined;
  #lastFailure: { error: unknown } | undefined;

  constructor(stream: WritableStream<Uint8Array>, maxBytes: number) {
    super();
    this.maxBytes = maxBytes;
    if (!channels.has(stream)) channels.set(stream, new Channel(stream));
    this.#channel = channels.get(stream)!;
  }

  write(line: ByteWriter): void {
    const channel = this.#channel;
    const notice = this.takeNotice();
    if (notice > 0) return this.#writeNotice(line, notice);
    const { report, rescue } = currentReporter();
    if (channel.waiting + line.length > this.maxBytes) {
      this.dropped++;
      channel.announceLater(this);
      return rescue?.();
    }
    if (rescue) (channel.onLoss ??= []).push(rescue);
    if (this.batched++ === 0) {
      this.#report = report;
      channel.owners.push(this);
    }
    channel.append(line);
  }

  /** A notice always fits. If the stream refuses it, its count is owed again. */
  #writeNotice(line: ByteWriter, count: number): void {
    const channel = this.#channel;
    (channel.onLoss ??= []).push(() => {
      this.announced -= count;
      channel.lossy.add(this);
    });
    channel.append(line);
  }

  /** Counts the records of a chunk that the stream refused. */
  fail(count: number, error: unknown): void {
    this.dropped += count;
    this.#channel.lossy.add(this);
    // A failed stream rejects every later write with the same error, and once is enough.
    if (this.#lastFailure && this.#lastFailure.error === error) return;
    this.#lastFailure = { error };
    if (!isBrokenPipe(error)) this.#report!(error);
  }

  override async flush(): Promise<void> {
    const channel = this.#channel;
    const owesNotice = this.dropped > this.announced;
    await channel.send();
    if (owesNotice && channel.healthy) {
      this.announce();
      await channel.send();
    }
    channel.releaseIfIdle();
  }
}

class Channel {
  /** Bytes that were accepted and are not yet written. */
  waiting = 0;
  /** Whether the last write succeeded. */
  healthy = true;
  /** The handlers that have records in the open batch. */
  owners: StreamOutput[] = [];
  /** What to call if the open batch is not written. */
  onLoss: (() => void)[] | undefined;
  /** The handlers that have dropped records since they last said so. */
  readonly lossy = new Set<StreamOutput>();

  /**
   * Never read. A collection frees all written chunks at once, and the allocator would give their
   * pages back to the system, only to fault them in again. One live chunk above them prevents that.
   */
  lastChunk: Uint8Array | undefined;

  readonly #stream: WritableStream<Uint8Array>;
  /** Held between writes, because taking the lock costs more than a write. */
  #writer: WritableStreamDefaultWriter<Uint8Array> | undefined;
  readonly #batch = new ByteWriter();
  #scheduled = false;
  #writes = 0;
  #lastWrite: Promise<void> | undefined;

  constructor(stream: WritableStream<Uint8Array>) {
    this.#stream = stream;
  }

  append(line: ByteWriter): void {
    this.#batch.append(line);
    this.waiting += line.length;
    if (this.#batch.length >= CHUNK_BYTES) this.send();
    else if (!this.#scheduled) this.#schedule();
  }

  announceLater(output: StreamOutput): void {
    this.lossy.add(output);
    if (!this.#scheduled) this.#schedule();
  }

  #schedule(): void {
    this.#scheduled = true;
    Promise.resolve().then(() => {
      this.#scheduled = false;
      this.#advance();
    });
  }

  #advance(): void {
    for (const output of this.lossy) {
      if (!this.healthy || this.waiting > output.maxBytes / 2) continue;
      this.lossy.delete(output);
      output.announce();
    }
    // While a write is under way the batch keeps growing, so a slow stream gets fewer, larger
    // chunks.
    if (this.#writes === 0) this.send();
  }

  /**
   * Hands the open batch to the stream, and returns the last write, which never rejects. The stream
   * queues it behind the others, so on Workers a request waits on a promise of its own.
   */
  send(): Promise<void> | undefined {
    const size = this.#batch.length;
    if (size === 0) return this.#lastWrite;
    // A copy, because the stream may keep or transfer it. `slice` would zero the memory first.
    const chunk = this.lastChunk = new Uint8Array(this.#batch.written());
    this.#batch.clear();
    const counts = this.owners.map((owner) => [owner, owner.batched] as const);
    for (const owner of this.owners) owner.batched = 0;
    this.owners = [];
    const { onLoss } = this;
    this.onLoss = undefined;
    this.#writes++;

    const settle = (healthy: boolean, error?: unknown) => {
      this.healthy = healthy;
      this.waiting -= size;
      if (--this.#writes === 0) this.#lastWrite = undefined;
      if (!healthy) {
        for (const [owner, count] of counts) owner.fail(count, error);
        for (const callback of onLoss ?? []) callback();
      }
      this.#advance();
    };
    let write;
    const outer = swapReporter(currentReporter()); // `asLogging`, without a closure for each chunk
    try {
      write = (this.#writer ??= this.#stream.getWriter()).write(chunk);
    } catch (error) {
      write = Promise.reject(error); // someone else holds the lock
    }
    swapReporter(outer);
    return this.#lastWrite = write.then(() => settle(true), (error) => settle(false, error));
  }

  releaseIfIdle(): void {
    const writer = this.#writer;
    if (writer === undefined || this.waiting > 0) return;
    // A release makes errors that nobody sees, and their stacks would be most of a flush's cost.
    withoutFrames(() => writer.releaseLock());
    this.#writer = undefined;
  }
}
