import type { Context } from "../_hono.ts";

/** What a {@linkcode StatusHandler} is told. */
export interface Failure {
  /** The status. It is already set on the context. */
  status: number;
  /** What was thrown or refused, or else an error that only has the status. */
  error: unknown;
  /** Gives the response of the handler that this one stands in front of. */
  next(): Promise<Response>;
}

/** Writes the body for a failure. Unless it returns a `Response`, the next handler does. */
export type StatusHandler = (c: Context, failure: Failure) => unknown;

/** Handlers by status or by class. A status's own come first, and 422 is not one of `4xx`. */
export interface StatusHandlers {
  /** For one status, from 400 to 599. */
  readonly [status: number]: StatusHandler | undefined;
  /** For any status from 400 to 499 but 422. */
  readonly "4xx"?: StatusHandler;
  /** For any status from 500 to 599. */
  readonly "5xx"?: StatusHandler;
}
