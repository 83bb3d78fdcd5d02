// What `setup`, `runScript` and `serve` need of the process that they run in. `_node_host.ts` gets it
// from Node's `process`, which Deno and Bun have too, and `_deno_host.ts` from `Deno` itself.
import { intercept } from "../../../internal/globals/patch.ts";
import { isBrokenPipe } from "../../../internal/streams.ts";
import type { ScopeStorage } from "../../../log/options.ts";
import type { SyncSink } from "../../sinks/sink.ts";
import type { Process } from "../options.ts";

/** Removes a listener or a patch. */
export type Undo = () => void;

/** Makes a write. `endsLine` is undefined for a write of nothing. */
export type AroundWrite = (write: () => unknown, endsLine: boolean | undefined) => unknown;

export type StreamName = "stdout" | "stderr";

/** Standard output or error. What `writeSync` has taken survives an exit, unless it `isReplaced`. */
export interface StandardStream extends SyncSink {
  readonly isTTY: boolean;
  /** A terminal's size, as far as it is known. */
  size(): { columns?: number; rows?: number };
  /** Whether it goes to another program. */
  isPipe(): boolean;
  /** Whether lines go to a function that a host such as pm2 has put there, which may finish later. */
  isReplaced(): boolean;
  /** Is called before a line goes to such a function. */
  onDivert: (() => void) | undefined;
  /** Waits for such a function. */
  settle(): Promise<void>;
  /** Has `around` make the program's own writes. */
  aroundWrites(around: AroundWrite): Undo;
  /** Hears the failures of those writes, where they are not thrown. */
  onError(listener: (error: unknown) => void): Undo;
  /** Waits for those that a slow pipe has not taken yet. */
  drain(): Promise<void>;
  /** Whether it is a pipe that nobody reads. Only a write can tell, so this sends a line end. */
  hasReaderLeft(): boolean;
}

export interface Host {
  /** The object that the program has passed. */
  readonly runtime: object;
  /** The same, if it is Node's `process`. */
  readonly node: NodeProcess | undefined;
  readonly pid: number;
  /** The variables. Reading them never makes Deno ask for a permission. */
  readonly env: unknown;
  hostname(): unknown;
  /** Whether this is a worker, and not the main thread. */
  isThread(): boolean;
  /** One of Node's built-in modules. On Deno, the first one takes milliseconds to load. */
  builtIn<Name extends keyof Modules>(name: Name): Modules[Name] | undefined;
  stream(name: StreamName): StandardStream;
  /** `isShared` says whether the program listens to the signal too. */
  onSignal(signal: string, listener: (isShared: boolean) => void): Undo;
  /** When the program has run out of work. The listener says whether it has begun some more. */
  onIdle(listener: () => boolean): Undo;
  /** When the process exits. Nothing can be awaited then. */
  onExit(listener: () => void): Undo;
  /** The same, but after the listeners that the program has by now. */
  afterExitListeners(listener: () => void): void;
  /** Takes each uncaught exception and rejection, which then no longer ends the process. */
  onCrash(listener: (thrown: unknown, isRejection: boolean) => void): Undo;
  /** Makes any exit from now on have this code. */
  keepExitCode(code: number): Undo;
  exit(code: number): void;
  /** Sends the process a signal. False on Windows, where that would only be an exit with 1. */
  raise(signal: string): boolean;
}

export type Listener = (value: unknown, detail?: unknown) => void;

/** Deno, Node and Bun have all of these. A stand-in for a process may have none. */
export interface NodeProcess extends Process {
  exitCode?: unknown;
  readonly platform?: string;
  readonly execArgv?: readonly string[];
  readonly versions?: { readonly deno?: string; readonly bun?: string };
  on?(event: string, listener: Listener): unknown;
  emit?(event: string, ...values: unknown[]): boolean;
  listeners?(event: string): Listener[];
  removeAllListeners?(event: string): unknown;
  hasUncaughtExceptionCaptureCallback?(): boolean;
  setUncaughtExceptionCaptureCallback?(callback: Listener | null): void;
}

/** The built-in modules, as far as they are used here. */
export interface Modules {
  "node:fs": {
    writeSync(fd: number, bytes: Uint8Array): number;
    fstatSync(fd: number): Record<"isFile" | "isFIFO" | "isSocket", () => boolean>;
  };
  "node:worker_threads": { isMainThread: boolean };
  "node:timers": { setTimeout(callback: () => void, ms: number): unknown };
  "node:os": { hostname(): string };
  "node:tty": { isatty(fd: number): boolean };
  "node:async_hooks": { AsyncLocalStorage: new () => ScopeStorage };
}

declare const WorkerGlobalScope: unknown;

export function isWebWorker(): boolean {
  return typeof WorkerGlobalScope !== "undefined";
}

/** Listens to the global object, before the program's own listeners. */
export function onGlobal(type: string, listener: (event: Event) => void): Undo {
  addEventListener(type, listener, true);
  return () => removeEventListener(type, listener, true);
}

export function undoAll(...undos: Undo[]): Undo {
  return () => undos.forEach((undo) => undo());
}

/** Deno's and Bun's console write directly, and not through the streams. */
const CONSOLE_METHODS = {
  stdout: ["log", "info", "debug", "dir", "table", "group"],
  stderr: ["error", "warn"],
};

/** Has `around` make the writes of the console to a stream, and those of the objects that stand for it. */
export function interceptWrites(name: StreamName, streams: object[], around: AroundWrite): Undo {
  return undoAll(
    intercept(console, CONSOLE_METHODS[name], (write) => around(write, true)),
    ...streams.map((stream) =>
      intercept(stream, ["write", "writeSync"], (write, chunk) => {
        const last = (chunk as string | Uint8Array | undefined)?.at?.(-1);
        return around(write, last === undefined ? last : last === "\n" || last === 0x0a);
      })
    ),
  );
}

export function isPipe(fs: Modules["node:fs"] | undefined, name: StreamName): boolean {
  try {
    const stats = fs!.fstatSync(name === "stdout" ? 1 : 2);
    return stats.isFIFO() || stats.isSocket();
  } catch {
    return false;
  }
}

/** Whether a write fails because the reader of a pipe has left. */
export function meetsBrokenPipe(write: (lineEnd: Uint8Array) => unknown): boolean {
  try {
    write(Uint8Array.of(0x0a));
    return false;
  } catch (error) {
    return isBrokenPipe(error);
  }
}
