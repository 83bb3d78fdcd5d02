/** Any class of errors. */
export type ErrorClass<E extends Error = Error> = abstract new (...args: never) => E;

/**
 * The kind of a failure. It gives the HTTP status and whether a retry can help. Any other string is
 * allowed, and means 500. `unauthorized` is a 401, as in HTTP, and so the same as `unauthenticated`.
 */
export type Category =
  | "validation"
  | "client"
  | "unauthenticated"
  | "unauthorized"
  | "forbidden"
  | "not_found"
  | "conflict"
  | "rate_limited"
  | "server"
  | "network"
  | "timeout"
  | (string & Record<never, never>);

/**
 * What an error can carry. Each option becomes a read-only property of the same name.
 *
 * An option of the wrong type throws a `TypeError`, which keeps your `cause` as its own.
 */
export interface KitErrorOptions {
  /** What led to this error. */
  cause?: unknown;
  /** A stable identifier for programs. Clients see it. */
  code?: string | number;
  /** The kind of failure. */
  category?: Category;
  /** The HTTP status, from 100 to 599. It wins over the category's. */
  status?: number;
  /** Facts for the log. Clients never see them. */
  context?: Readonly<Record<string, unknown>>;
  /** Words to search logs by. */
  tags?: readonly string[];
  /** Named values with few variants, for metrics. */
  labels?: Readonly<Record<string, string>>;
  /** Whether a retry can help. It wins over the category. */
  retryable?: boolean;
  /**
   * Milliseconds to wait before a retry, or 0 if negative. Clients get it as `Retry-After`.
   */
  retryAfter?: number;
  /** The most retries that are worth making. */
  maxRetries?: number;
  /**
   * Whether the work has been retried as often as it should be. {@linkcode retry} sets it when it
   * gives up, and a `retry` in the calling service then does not start again.
   */
  retriesExhausted?: boolean;
  /** For the client: an explanation. */
  help?: string;
  /** For the client: what to do next. */
  suggestion?: string;
  /** For the client: the address of a page about this error. */
  docs?: string;
  /** For the client: data, such as the fields that were invalid. Its secrets are hidden as in a log. */
  details?: unknown;
  /**
   * Whether clients see the message and the four options for them. By default only a 4xx shows
   * them.
   */
  expose?: boolean;
  /** The request that failed. Clients see it. */
  requestId?: string;
  /** An id shared by related work across services. Clients see it. */
  correlationId?: string;
  /** The user who was affected. */
  userId?: string | number;
  /** The session that was affected. */
  sessionId?: string;
  /** When it happened, in milliseconds since the epoch. The kit never reads the clock for it. */
  timestamp?: number;
  /** How long the failed work took, in milliseconds. */
  duration?: number;
  /** The JSON-RPC error code. */
  rpcCode?: number;
  /**
   * `false` skips capturing a stack, which is most of an error's cost.
   *
   * The error is still `instanceof Error`, but `Error.isError` is false for it, except on Workers.
   */
  stack?: boolean;
  /**
   * A helper that makes the error passes itself, and the stack starts at the helper's caller. It
   * needs `Error.captureStackTrace`, which old browsers lack: there the stack is whole.
   *
   * Such a stack takes about twice as long to capture.
   */
  hideFrame?: (...args: never) => unknown;
}
