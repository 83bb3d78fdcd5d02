import type { Level, Logger, Threshold } from "../../log/types.ts";

/** Options for {@linkcode wrapFetch} and {@linkcode logNodeRequests}. */
export interface WrapFetchOptions {
  /** Where the requests are logged. The default is `log`. */
  logger?: Logger;
  /** Sends whole errors to the client, stacks and context included. For development only. */
  debug?: boolean;
  /**
   * More for the closing record: the `route` that the path matched, where the framework says, the
   * client's `ip`, and its `userAgent`.
   */
  include?: readonly ("route" | "ip" | "userAgent")[];
  /** The header that has a request's id, in the request and the response. The default is `x-request-id`. */
  idHeader?: string;
  /**
   * The header in which your own proxy gives the client's address, such as `x-forwarded-for` or
   * `cf-connecting-ip`. Of a list, the last counts. Without it, `ip` is that of the connection.
   */
  ipHeader?: string;
  /**
   * Holds the records of {@linkcode requestLogger} from this level up to the logger's own, and
   * writes them only if the request ends in a 5xx or a broken feed. If the logger has a
   * `context`, that goes for the records of all its relatives during the request.
   */
  hold?: Level;
  /** How many records one request may hold. The oldest make room. The default is 200. */
  maxHeld?: number;
  /** A request that takes this many milliseconds gets its held records written too. */
  slowAfter?: number;
  /**
   * Gives the level of a request's closing record, `"silent"` for no record, or `undefined` for the
   * usual level.
   */
  level?: (
    request: { method: string; path: string; status: number; durationMs: number; error?: Error },
  ) => Threshold | undefined;
}
