import type { Category } from "../options.ts";

/**
 * When to raise an alert. An error must have each of `name`, `code` and `category` that is given.
 */
export interface AlertThreshold {
  /** The name under which errors are counted. */
  name?: string;
  /** Their code. */
  code?: string | number;
  /** Their category. */
  category?: Category;
  /** How many raise the alert, from 1 to 1,000,000. */
  count: number;
  /**
   * The milliseconds within which they must come. There is then at most one alert in each such
   * time. Without a window, the total raises one alert, and no other until a reset.
   */
  window?: number;
}

/** A name, a code or a category under which errors are counted. */
export type ErrorKind = Pick<AlertThreshold, "name" | "code" | "category">;

/** A threshold that was reached. */
export interface Alert {
  /** The threshold. */
  threshold: Readonly<AlertThreshold>;
  /** When, in milliseconds since the epoch. */
  time: number;
  /**
   * The error that reached it. It is not called `error`, so that logging an alert counts nothing.
   */
  last: unknown;
}

/** Options for {@linkcode createMonitor}. */
export interface MonitorOptions {
  /** When to raise alerts. */
  thresholds?: readonly AlertThreshold[];
  /** Called at once with each alert. */
  onAlert?: (alert: Alert) => unknown;
  /** Gets what `onAlert` throws or rejects with. The default is `console.error`. */
  onError?: (error: unknown) => unknown;
  /**
   * How many names, codes and categories to tell apart. The rest are `[Other]`. The default is
   * 1,000.
   *
   * Each is cut at 256 bytes.
   */
  maxKeys?: number;
  /** The clock, in milliseconds since the epoch. By default, setting the machine's clock moves no window. */
  now?: () => number;
}

/** A monitor's counts since it was made or reset. */
export interface ErrorMetrics {
  /** Every error. */
  total: number;
  /** By the outermost name in the chain that is not plain `KitError`. */
  byName: Record<string, number>;
  /** By the outermost code, for those that have one. */
  byCode: Record<string, number>;
  /** By the outermost category, for those that have one. */
  byCategory: Record<string, number>;
  /** The alerts that were raised. */
  alerts: number;
  /** The alerts that an iterator missed, because 1,000 were already waiting for it. */
  missedAlerts: number;
}

/** Counts errors, and raises alerts. It is a log handler too. Its functions work detached. */
export interface Monitor {
  /** Counts an error. An aggregate is one error, and `null` and `undefined` are none. */
  record(error: unknown): void;
  /** Counts the `error` field of a log record, if it has one. */
  handle(record: { fields: Record<string, unknown> }): void;
  /** A copy of the counts. */
  metrics(): ErrorMetrics;
  /** The alerts from now on, until the monitor is closed. Each iterator gets them all. */
  alerts(): AsyncIterableIterator<Alert>;
  /**
   * Adds a threshold, which counts the errors from now on.
   *
   * @throws {TypeError} If it is not a valid one.
   */
  addThreshold(threshold: AlertThreshold): void;
  /** Removes the thresholds that are equal to this one, and says whether there was any. */
  removeThreshold(threshold: AlertThreshold): boolean;
  /** Forgets the counts, so that each threshold starts again. */
  reset(): void;
  /**
   * Forgets the count of one name, code or category, and starts again the thresholds that name it.
   * The other counts stay as they are, and so does `total`.
   *
   * @throws {TypeError} If none of the three is given.
   */
  resetOnly(kind: ErrorKind): void;
  /** Ends the iterators, and raises no more alerts. Counting goes on. */
  close(): Promise<void>;
}
