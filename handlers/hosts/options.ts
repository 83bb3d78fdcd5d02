import type { LoggerOptions } from "../../log/options.ts";
import type { Handler } from "../../log/types.ts";
import type { FormatName } from "../formats/options.ts";
import type { NodeWritable } from "../sinks/sink.ts";

/** The part of `node:process` that {@linkcode setup} uses. Deno, Node and Bun all have that module. */
export interface Process {
  /** The environment's variables. */
  readonly env: Readonly<Record<string, string | undefined>>;
  /** The process's id. */
  readonly pid: number;
  /** Standard output. */
  readonly stdout: NodeWritable;
  /** Standard error. */
  readonly stderr: NodeWritable;
  /**
   * Gives `node:fs` and the like.
   */
  getBuiltinModule?(name: string): unknown;
  /** Adds a listener before the others. */
  prependListener(event: string, listener: (value: unknown) => void): unknown;
  /** Removes a listener. */
  removeListener(event: string, listener: (value: unknown) => void): unknown;
  /** Counts an event's listeners. */
  listenerCount(event: string): number;
  /** Sends a signal. */
  kill(pid: number, signal: string): unknown;
  /** Ends the process. */
  exit(code: number): unknown;
}

/** One of Deno's standard streams. */
export interface DenoStream {
  /** Whether it is a terminal. */
  isTerminal(): boolean;
  /** Writes some bytes, and returns how many. */
  writeSync(bytes: Uint8Array): number;
}

/** The part of `Deno` that {@linkcode setup} uses. With it, Deno need not load its Node layer. */
export interface DenoRuntime {
  /** The environment's variables. */
  readonly env: { get(name: string): string | undefined; toObject(): Record<string, string> };
  /** The process's id. */
  readonly pid: number;
  /** The operating system. */
  readonly build: { readonly os: string };
  /** Standard output. */
  readonly stdout: DenoStream;
  /** Standard error. */
  readonly stderr: DenoStream;
  /** The code with which the process will exit. */
  exitCode: number;
  /** The terminal's size. */
  consoleSize(): { columns: number; rows: number };
  /** The machine's name. */
  hostname(): string;
  /** Adds a listener for a signal. */
  addSignalListener(signal: "SIGINT", listener: () => void): void;
  /** Removes one. */
  removeSignalListener(signal: "SIGINT", listener: () => void): void;
  /** Sends a signal. */
  kill(pid: number, signal: "SIGINT"): void;
  /** Ends the process. */
  exit(code: number): unknown;
}

/** Options for {@linkcode setup}, with those of `createLogger`. A variable beats its option. */
export interface SetupOptions extends LoggerOptions {
  /** As `LOG_FORMAT`. The default is `"pretty"` on a terminal, and `"json"` otherwise. */
  format?: FormatName;
  /** As `LOG_STREAM`. A program whose standard output is its result needs `"stderr"`. */
  stream?: "stdout" | "stderr";
  /**
   * `true` gathers lines for up to 5 ms and writes them together, which is faster. A line of `error`
   * or above is written at once, and none is lost at an exit, a crash or a signal. But `kill -9`
   * loses what waits.
   *
   * So do running out of memory, any signal but SIGTERM, SIGINT and SIGHUP, and those too under
   * `signals: false`. At most 4 KB waits. A line may come out after a later `console.log`, or wait for
   * a long computation. It applies only to standard output or error, and does nothing in a worker
   * thread or while a host has replaced `write`.
   */
  batch?: boolean;
  /** Handlers that get each record too, such as a shipper. */
  also?: Handler | readonly Handler[];
  /**
   * The variables to read, in place of `process.env`.
   *
   * To find secrets that are set later, they are read again before each of the first 100 records and
   * the first 100 errors. After that, they are read whenever the program has run a tenth longer.
   */
  env?: Readonly<Record<string, string | undefined>>;
  /**
   * By default an uncaught exception or rejection is logged, and the process ends only if it would
   * have without `setup`. `"exit"` always exits with 1. `false` leaves them to the runtime.
   *
   * - The record calls `onFatal`. If the log is closed or silent, the error is printed, masked.
   * - The program runs on during the flush. An exit in that time still has the crash's code.
   * - `@sentry/node` gets an exception after the flush. A library that exits only if it is the one
   *   listener, as pm2 does, does not count `setup`.
   * - A thread's parent gets a redacted copy of an error that holds a secret. `"exit"` ends a thread
   *   with no `error` event.
   * - Listeners for `exit` also run where the runtime would skip them: on Deno, and on Node after a
   *   listener has thrown.
   * - The mode for rejections is read from the command line, `NODE_OPTIONS` or `BUN_OPTIONS`, so do not
   *   change those variables in a running program. The warning of the mode `warn` is masked.
   * - On Deno, `preventDefault()` on the global `error` or `unhandledrejection` event keeps the process
   *   alive, and such a rejection is not logged. A throw in a listener for `beforeExit` has no record.
   * - `setup(Deno)` logs every rejection, and listeners on Node's `process` then do not get it.
   * - The runtime prints an error unmasked if your listener for `uncaughtException` throws it while
   *   `node:domain` is loaded, or your listener for `exit` throws it on Deno.
   */
  crashes?: boolean | "exit";
  /**
   * `false` leaves SIGTERM and SIGINT alone. `setup(process)` cannot see the listeners of
   * `Deno.addSignalListener`, and `setup(Deno)` sees only those that are added after it.
   *
   * `setup` listens only when records may wait: with `also`, `handler`, `batch` or a replaced `write`,
   * and after `configure` has replaced the handler. It also listens in a container's first process,
   * which would otherwise ignore the signal. To hear a signal that came during the last synchronous
   * work, it lets the event loop turn once more, so `beforeExit` comes a second time.
   */
  signals?: boolean;
  /** `false` does not flush when the program runs out of work. */
  beforeExit?: boolean;
  /** The longest that a crash or a signal waits for the handlers. The default is 3,000 ms. */
  flushTimeout?: number;
}
