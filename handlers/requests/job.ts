import type { Level, Logger, Threshold } from "../../log/types.ts";

/** A piece of work that {@linkcode runJob} is running. {@linkcode annotate} takes it. */
export interface Job {
  /** What its records have as `jobId`. */
  readonly id: string;
  /** A logger with that id bound. */
  readonly log: Logger;
}

/** Options for {@linkcode runJob}. */
export interface JobOptions {
  /** The job's id, such as that of a queue's message. Without one, it gets a new UUID. */
  id?: string | number | bigint | null;
  /**
   * What {@linkcode currentIds} gave where the work was asked for. The job's records get that
   * `requestId` and trace. If a job began it all, they get that job's id: as `jobId`, or as
   * `parentJobId` if this job has an `id` of its own. Whatever is not a valid id is passed over.
   */
  ids?: unknown;
  /** The W3C `traceparent` that came with the work. A valid one gives the records a `traceId`. */
  traceparent?: string | null;
  /** The `tracestate` that came with it. `clientFetch` passes both on. */
  tracestate?: string | null;
  /** Where the job is logged. The default is `log`. */
  logger?: Logger;
  /**
   * Holds the job's records from this level up to the logger's own, and writes them only if the job
   * fails. If the logger has a `context`, that goes for the records of all its relatives.
   */
  hold?: Level;
  /** How many records one job may hold. The oldest make room. The default is 200. */
  maxHeld?: number;
  /** A job that takes this many milliseconds gets its held records written too. */
  slowAfter?: number;
  /**
   * A Worker's bindings, in a class that `wrapClass` has not wrapped. The default `log` is set up from
   * them, with the options of `wrapWorker`, unless an earlier event has done that.
   */
  env?: object;
  /**
   * A Worker's `ctx`, in such a class. The log is flushed after the job, and after the work that it
   * gives to `waitUntil`.
   */
  ctx?: { waitUntil(promise: Promise<unknown>): void };
  /** Gives the closing record's level, `"silent"` for no record, or `undefined` for the usual. */
  level?: (
    ended: { job: string; outcome: "ok" | "failed" | "paused"; durationMs: number; error?: Error },
  ) => Threshold | undefined;
}
