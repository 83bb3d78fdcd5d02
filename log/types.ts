import type { KitError } from "../errors/kit_error.ts";
import type { KitErrorOptions } from "../errors/options.ts";

/** How severe a record is, from least to most. */
export type Level =
  | "trace"
  | "debug"
  | "verbose"
  | "info"
  | "warn"
  | "error"
  | "critical"
  | "fatal";

/** The least severe level that is written, or `"silent"` for none. */
export type Threshold = Level | "silent";

/** Named values that go with a message. */
export type Fields = Record<string, unknown>;

/** One logged event, as a handler gets it. */
export interface LogRecord {
  /** Milliseconds since the epoch. */
  time: number;
  /** How severe it is. */
  level: Level;
  /** The logger's name, such as `app/db`, or `""`. */
  name: string;
  /** The message, with its secrets hidden. */
  message: string;
  /** Plain, JSON-safe, redacted data that belongs to this record alone. */
  fields: Fields;
}

/** Where records go. What a handler throws or rejects with goes to the logger's `onError`. */
export interface Handler {
  /**
   * Takes one record. It may be `async`, and may pass on a changed copy: the full logger's `flush` and
   * `close` wait up to five seconds for it. A handler that holds records in any other way must pass
   * them on in its own `flush`.
   */
  handle(record: LogRecord): void;
  /**
   * Whether it wants records of a level. If not, the logger makes none, and its `enabled` is false.
   * It is asked at each call, so the answer may change. Without it, a handler takes every level.
   */
  takes?(level: Level): boolean;
  /** Resolves when every record taken so far is written. */
  flush?(): Promise<void>;
  /** Releases what the handler holds. */
  close?(): Promise<void>;
}

/**
 * A logging call. It never throws, and it works detached, as in `promise.catch(log.error)`.
 *
 * A value with no name, as in `log.info("count", 3)`, becomes the field `value`. At `error` and
 * above it becomes the field `error`, because a `catch` can get any value.
 *
 * A call that is nested inside four others, as when a getter logs its own object, writes nothing and
 * is reported to `onError`.
 */
export interface LogMethod {
  /**
   * Logs a message with fields, with an error (the same as `{ error }`), or with a function that
   * returns either and is called only if the record is written.
   */
  (message: string, fields?: unknown): void;
  /**
   * Logs with more arguments: errors and fields, in any order. What has no name of its own, or is a
   * second error, is listed under `args`.
   */
  (message: unknown, first: unknown, second: unknown, ...more: unknown[]): void;
  /** Logs an error as `{ error }`, under its own message. */
  (error: unknown, fields?: Fields | (() => Fields)): void;
}

/**
 * `AsyncDisposable`, for the programs whose TypeScript settings know of it.
 *
 * @internal
 */
export type Closable = SymbolConstructor extends { asyncDispose: infer Key extends symbol }
  ? Record<Key, () => Promise<void>>
  : Record<never, never>;

/**
 * `Disposable`, for the programs whose TypeScript settings know of it.
 *
 * @internal
 */
export type Usable = SymbolConstructor extends { dispose: infer Key extends symbol }
  ? Record<Key, () => void>
  : Record<never, never>;

/**
 * Sees a record before the handler does. It may change the record, return another, or return `null`
 * or `false` to drop it. If it throws or is `async`, the record is written with a marker in place of
 * its fields.
 */
export type Middleware = (record: LogRecord) => LogRecord | null | false | void;

/** A logger if a condition held, and otherwise one that does nothing. */
export interface ConditionalLogger extends Pick<Logger, Level> {
  /** Logs at a level that is known only at run time. */
  readonly log: Logger["log"];
  /** The same, with these fields. */
  with(fields: object): ConditionalLogger;
}

/** Makes records and gives them to a handler. {@linkcode createLogger} makes one. */
export interface Logger extends Closable {
  /** The name, with its ancestors' names before it: `app/db`. */
  readonly name: string;
  /** The level in force for this logger. */
  readonly level: Threshold;
  /** How many records this logger and its relatives have given to their handler. */
  readonly written: number;

  /** Logs the finest detail. */
  readonly trace: LogMethod;
  /** Logs what helps to find a bug. */
  readonly debug: LogMethod;
  /** Logs more than a user needs by default. */
  readonly verbose: LogMethod;
  /** Logs a normal event. */
  readonly info: LogMethod;
  /** Logs something unusual that the program can live with. */
  readonly warn: LogMethod;
  /** Logs a failed operation. */
  readonly error: LogMethod;
  /** Logs a failure that needs someone now. */
  readonly critical: LogMethod;
  /** Logs a failure that ends the program, then flushes and calls `onFatal`. It does not exit. */
  readonly fatal: LogMethod;
  /**
   * Logs at a level that is known only at run time, just as that level's method does. `"silent"` logs
   * nothing. A level that it does not know goes to `onError`, and the record is written at `info`.
   *
   * It also takes winston's one object. A call that starts with its message, as Nest's do, is
   * written at `info`.
   */
  readonly log:
    & ((entry: { level: Threshold; message: unknown; [field: string]: unknown }) => void)
    & ((level: Threshold, message: unknown, fields?: unknown, ...more: unknown[]) => void);

  /**
   * Makes a `KitError`, logs it at `error` or at the `level` given, and returns it for you to throw.
   * The fields of the running scope join its `context`, with their secrets hidden.
   */
  fail(message: string, options?: KitErrorOptions & { level?: Threshold }): KitError;
  /** Makes a `KitError` as `fail` does, logs it at `critical`, and throws it. */
  panic(message: string, options?: KitErrorOptions): never;

  /** Logs only if the condition is truthy: `log.if(slow).warn("slow query")`. */
  if(condition: unknown): ConditionalLogger;
  /** Logs only if the error is not `null` or `undefined`, and adds it as `error`. */
  ifError(error: unknown): ConditionalLogger;
  /** Logs only if there is at least one error, and adds their `join` as `error`. */
  ifAnyError(...errors: unknown[]): ConditionalLogger;
  /** Logs only if each of them is an error, and adds their `join` as `error`. */
  ifAllErrors(...errors: unknown[]): ConditionalLogger;

  /**
   * Adds a middleware for this logger and its descendants, and returns what removes it. A logger's
   * own run in the order added, and before its parent's.
   */
  use(middleware: Middleware): () => void;

  /** A child whose records all have these fields, with the values that they have now. */
  with(fields: object): Logger;
  /** A child with a longer name: `app` and `db` give `app/db`. */
  named(name: string): Logger;
  /**
   * A child that nests the fields of later calls and of later `with`s under one key. Fields from a
   * scope or from `extract` stay outside the group.
   */
  group(key: string): Logger;
  /**
   * Runs `work` with fields on every record of this logger and its relatives. They outlast an
   * `await` only if the logger was given a `context`.
   */
  scope<T>(fields: object, work: () => T): T;

  /** Whether a record of this level would be made: the level allows it, and the handler takes it. */
  enabled(level: Level): boolean;
  /**
   * Sets the level of this logger, and of those of its descendants that have no level of their own.
   */
  setLevel(level: Threshold): void;
  /**
   * Sets levels by name, as in `"info,app/db=debug"`, for this logger and all its relatives. It
   * replaces what earlier calls set. Without a bare level, the root's level stays.
   *
   * A rule for `app/db` covers `app/db/pool` too.
   */
  setLevels(spec: string): void;
  /** Silences this logger and all its descendants, whatever their levels, until `resume`. */
  suspend(): void;
  /** Ends this logger's `suspend`. What was logged meanwhile is gone. */
  resume(): void;

  /** Resolves when everything logged so far is written, or its failure has gone to `onError`. */
  flush(): Promise<void>;
  /** Flushes and closes the handler. A child only flushes, because the handler is not its own. */
  close(): Promise<void>;
}
