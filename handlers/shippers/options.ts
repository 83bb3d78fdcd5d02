import type { RetryOptions } from "../../errors/flow/retry_options.ts";
import type { HeadersInit } from "../../internal/http/web_types.ts";
import type { Handler } from "../../log/types.ts";
import type { FileSystem } from "../sinks/file_options.ts";

/** A handler that sends records to a collector. */
export interface Shipper extends Handler {
  /** How many records the collector has accepted. */
  readonly delivered: number;
  /** How many were given up: refused, too old, or past the queue's limit. */
  readonly dropped: number;
  /** How many are waiting, or on their way. After `close()`, only those in a spool are. */
  readonly pending: number;
  /** Resolves when every record so far is delivered or dropped, or after `flushTimeout`. */
  flush(): Promise<void>;
  /** Flushes, and drops what is still pending after that, unless it is in a spool. */
  close(): Promise<void>;
}

/** A folder in which a shipper keeps its undelivered records. {@linkcode spool} makes it. */
export interface Spool {
  /** The folder's path. */
  readonly dir: string;
}

/** Options that every shipper takes. Durations are milliseconds. */
export interface ShipperOptions {
  /**
   * The most records in one batch. Without it, 1,000 records fill a batch, but under a backlog a
   * batch grows up to `batchBytes`.
   */
  batchSize?: number;
  /**
   * The most bytes in a request's body, before compression. The default is 1 MiB. A record that is
   * larger than this by itself is sent alone.
   */
  batchBytes?: number;
  /**
   * The longest that a record waits for its batch to fill. The default is 1,000, and 0 for syslog.
   * Under `wrapWorker`, the default is to wait for the end of the event.
   */
  interval?: number;
  /**
   * How many bytes of records may be pending before new ones are dropped. The default is 32 MiB.
   */
  maxBufferBytes?: number;
  /**
   * How long a record is kept while the collector is failing. The default is 10 minutes, or no
   * limit with a `spool`.
   */
  maxAge?: number;
  /** Keeps undelivered records on disk for the next start: `spool: spool({ fs, dir })`. */
  spool?: Spool;
  /** The time for each attempt. The default is 10,000. */
  timeout?: number;
  /**
   * The longest that `flush` or `close` waits, and that retrying keeps a finished program from
   * ending. The default is 10,000. They end at once if the collector has asked for a longer pause.
   *
   * A shipper cannot tell a finished program from a quiet one. So a server that logs nothing for this
   * long during an outage is warned of what is at stake too, but loses nothing. From then on each
   * request gets its whole `timeout`, even if this is shorter.
   */
  flushTimeout?: number;
  /**
   * How a batch is retried. By default `attempts` has no limit, and the wait doubles from a `delay`
   * of 250 to a `maxDelay` of 5,000, with a `jitter` of 0.5. With `attempts`, the wait may grow to
   * 30,000.
   */
  retry?: Pick<
    RetryOptions,
    "attempts" | "delay" | "maxDelay" | "backoff" | "jitter" | "maxRetryAfter"
  >;
}

/**
 * Options that every HTTP shipper takes. A user and a password in its URL become Basic
 * authentication. An answer's body is read for up to one second and 1 MiB. Requests are sent outside
 * the async context of the code that logged, and with OpenTelemetry's tracing off.
 */
export interface HttpShipperOptions extends ShipperOptions {
  /**
   * More headers for each request, such as `authorization`. Their values never appear in an error.
   */
  headers?: HeadersInit;
  /** Compresses each request. */
  gzip?: boolean;
  /** In place of the global `fetch`: for a proxy, a client certificate or a service binding. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

/** Options for {@linkcode spool}. */
export interface SpoolOptions {
  /** The file system: `import fs from "node:fs"`. */
  fs: FileSystem;
  /**
   * The folder, which is made when it is first needed. Any number of processes on one machine may
   * share it, if they all send to the same collector. Another collector needs another folder.
   */
  dir: string;
  /** How much the folder may hold. The default is 256 MiB. */
  maxBytes?: number;
}

/** A shipper's options, with their defaults filled in. */
export type Settings = Required<Omit<ShipperOptions, "spool">> & {
  /** Whether a backlog may make a batch larger than `batchSize`, as it may if the user gave none. */
  batchesGrow: boolean;
  hasSpool: boolean;
  /** Whether the user has chosen the `interval`. */
  hasInterval: boolean;
};

export const DEFAULT_TIMEOUT = 10_000;

export function shipperSettingsOf(options: ShipperOptions): Settings {
  const { batchSize = 1000, batchBytes = 2 ** 20, interval = 1000 } = options;
  const { maxBufferBytes = 2 ** 25, maxAge = options.spool ? Infinity : 600_000 } = options;
  const { timeout = DEFAULT_TIMEOUT, flushTimeout = 10_000 } = options;
  const { delay = 250, ...others } = options.retry ?? {};
  const retry = { delay, ...others };
  // Short enough that a program which has finished still tries again before it ends.
  if (retry.attempts === undefined) retry.maxDelay ??= Math.max(5000, delay);
  const batches = { batchSize, batchBytes, batchesGrow: options.batchSize === undefined };
  const has = {
    hasSpool: options.spool !== undefined,
    hasInterval: options.interval !== undefined,
  };
  return { ...batches, ...has, interval, maxBufferBytes, maxAge, timeout, flushTimeout, retry };
}
