import type { Handler } from "../../log/types.ts";

/**
 * An object that writes at once, such as `Deno.stdout` or an open `Deno.FsFile`. It is called until
 * it has taken the whole line, and a full pipe is waited for. If it keeps returning 0, the record is
 * given up after a second.
 */
export interface SyncSink {
  /** Writes some of the bytes, and returns how many. They stay as they are, but share a buffer. */
  writeSync(bytes: Uint8Array): number;
  /** Whether it is a terminal. {@linkcode prettyHandler} uses colour if it is. */
  isTerminal?(): boolean;
}

/** The part of a Node `Writable`, such as `process.stdout`, that a format uses. */
export interface NodeWritable {
  /** Takes bytes, and calls back when they are written or have failed. */
  write(bytes: Uint8Array, callback: (error?: Error | null) => void): unknown;
  /** Adds a listener. */
  on(event: "error", listener: (error: Error) => void): unknown;
  /** Whether it is a terminal. {@linkcode prettyHandler} uses colour if it is. */
  readonly isTTY?: boolean;
}

/**
 * Where lines go. Without one, they go to the console.
 *
 * A `WritableStream` gets whole lines, in order, in chunks that it may keep. Several handlers may
 * share one. The kit locks it at the first write, unlocks it when a `flush()` or `close()` leaves
 * nothing waiting, and never closes it.
 */
export type Sink = WritableStream<Uint8Array> | SyncSink | NodeWritable;

/** Options that every format takes. */
export interface SinkOptions {
  /**
   * How many bytes may wait for a slow stream before records are dropped. The default is 32 MiB.
   */
  maxBufferBytes?: number;
}

/** A handler that writes lines to a {@linkcode Sink}. */
export interface SinkHandler extends Handler {
  /**
   * How many records were lost, because the stream was too slow or the sink failed. When the sink
   * recovers, one `warn` record has the number in its `dropped` field.
   *
   * Of a run of failures, only the first goes to `onError`. A `writeSync` sink or a Node stream then
   * reports the number lost when it recovers or is closed. A pipe whose reader has left, as `head`
   * does, is not reported.
   */
  readonly dropped: number;
  /** Resolves when every accepted record is written, or is counted in `dropped` and reported. */
  flush(): Promise<void>;
  /** Flushes. The sink is borrowed, so it stays open. */
  close(): Promise<void>;
}
