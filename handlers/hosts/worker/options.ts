import type { LoggerOptions } from "../../../log/options.ts";
import type { Handler, Threshold } from "../../../log/types.ts";
import type { WrapFetchOptions } from "../../requests/options.ts";

/** Options for {@linkcode wrapWorker}: those of `createLogger`, and those of `wrapFetch`. */
export interface WrapWorkerOptions
  extends Omit<LoggerOptions, "level">, Omit<WrapFetchOptions, "logger" | "level"> {
  /**
   * The logger's level, which the variable `LOG_LEVEL` beats. A function chooses the level of a
   * request's closing record instead, as in `wrapFetch`.
   */
  level?: Threshold | WrapFetchOptions["level"];
  /** Handlers that get each record beside the console, such as a shipper. `handler` replaces the console. */
  also?: Handler | readonly Handler[];
}
