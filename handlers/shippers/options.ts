import type { RetryOptions } from "../../errors/flow/retry_options.ts";
import type { Handler } from "../../log/types.ts";

/** A handler that sends records to a collector. After `close()`, each is delivered or dropped. */
export interface Shipper extends Handler {
  /** How many records the collector has accepted. */
  readonly delivered: number;
  /** How many were given up: refused, undeliverable, or past the queue's limit. */
  readonly dropped: number;
  /** How many are waiting, or on their way. */
  readonly pending: number;
  /** Resolves when every record so far is delivered or dropped, or after `flushTimeout`. */
  flush(): Promise<void>;
  /** Flushes, and drops what is still pending after that. */
  close(): Promise<void>;
}

/** Options that every shipper takes. Durations are milliseconds. */
export interface ShipperOptions {
  /** The most records in one batch. The default is 1,000. */
  batchSize?: number;
  /** The most bytes of records in one batch, before compression. The default is 1 MiB. */
  batchBytes?: number;
  /**
   * The longest that a record waits for its batch to fill. The default is 1,000, and 0 for syslog.
   */
  interval?: number;
  /**
   * How many bytes of records may be pending before new ones are dropped. The default is 32 MiB.
   */
  maxBufferBytes?: number;
  /** The time for each attempt. The default is 5,000. */
  timeout?: number;
  /** The longest that `flush` or `close` waits. The default is 10,000. */
  flushTimeout?: number;
  /**
   * How a batch is retried. The default is 5 attempts, from a `delay` of 250, with a `jitter` of
   * 0.5.
   */
  retry?: Pick<
    RetryOptions,
    "attempts" | "delay" | "maxDelay" | "backoff" | "jitter" | "maxRetryAfter"
  >;
}

/** Options that every HTTP shipper takes. */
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
