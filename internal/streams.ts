import { isObject } from "./options.ts";
import { peek } from "./values/peek.ts";

/** How long a sink may say that it took no bytes, and not why, before a write is given up. */
export const MAX_STALL_MS = 1000;

export interface SyncWriter {
  writeSync(bytes: Uint8Array): number;
}

export function isSyncWriter(sink: unknown): sink is SyncWriter {
  return typeof (sink as SyncWriter | null)?.writeSync === "function";
}

export function isStream(sink: unknown): sink is WritableStream<Uint8Array> {
  return typeof (sink as WritableStream | null)?.getWriter === "function";
}

/** Whether a failure says that the reader of a pipe has left, as `head` does. */
export function isBrokenPipe(error: unknown): boolean {
  return peek(error, "code") === "EPIPE" || peek(error, "name") === "BrokenPipe";
}

let guarded: WeakSet<object> | undefined;

/** Keeps a failed write to a Node stream from ending the process. It passes over anything else. */
export function ignoreErrorEvents(stream: unknown): void {
  if (!isObject(stream) || (guarded ??= new WeakSet()).has(stream)) return;
  guarded.add(stream);
  (stream as { on?(event: string, listener: () => void): void }).on?.("error", () => {});
}

/**
 * A text in the pieces that a terminal's stream writes at once. After 16 KiB in one write, Deno's
 * keeps the later ones in memory until the event loop turns.
 */
export function forTerminal(text: string): string[] {
  return text.match(/[^]{1,4000}/gu) ?? [];
}

/** Waits without using the processor, where the runtime allows that. */
export function pause(ms: number): void {
  try {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
  } catch {
    // The caller tries again at once.
  }
}

/**
 * Writes at least one of the bytes, and says how many; 0 if the sink took none for `patience` ms. A
 * full pipe is waited for without a limit: its reader is slow, and will come back or leave.
 */
export function writeSome(sink: SyncWriter, bytes: Uint8Array, patience: number): number {
  for (let deadline: number | undefined;;) {
    let count;
    try {
      count = sink.writeSync(bytes);
    } catch (error) {
      if (peek(error, "code") !== "EAGAIN" && peek(error, "name") !== "WouldBlock") throw error;
      pause(1);
      continue;
    }
    if (!Number.isInteger(count) || count < 0) {
      throw new TypeError(`Cannot write: writeSync must return a byte count, not ${count}`);
    }
    if (count > 0 || patience === 0) return count;
    if (performance.now() > (deadline ??= performance.now() + patience)) return 0;
  }
}

export function stalled(): Error {
  return new Error(`Cannot write: the sink has taken no bytes for ${MAX_STALL_MS} ms`);
}

/** The writer of each stream that has chunks on their way, and how many. */
const leases = /* @__PURE__ */ new WeakMap<
  WritableStream,
  { writer: WritableStreamDefaultWriter; pending: number }
>();

/**
 * Writes one chunk. Calls that do not wait share the lock, and keep their order. It is held until
 * the last has ended, because workerd fails a write whose writer is released.
 */
export async function writeChunk(
  stream: WritableStream<Uint8Array>,
  bytes: Uint8Array,
): Promise<number> {
  const { length } = bytes; // the stream may transfer them
  const lease = leases.get(stream) ?? { writer: stream.getWriter(), pending: 0 };
  leases.set(stream, lease);
  lease.pending++;
  try {
    await lease.writer.write(bytes);
    return length;
  } finally {
    if (--lease.pending === 0) {
      leases.delete(stream);
      lease.writer.releaseLock();
    }
  }
}

/** Aborts a stream, whether or not `writeChunk` has it locked. */
export function abortStream(stream: WritableStream): Promise<void> {
  return (leases.get(stream)?.writer ?? stream).abort();
}
