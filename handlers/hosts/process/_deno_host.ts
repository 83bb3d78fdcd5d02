// A process through `Deno` itself, which spares loading Deno's Node layer.
import { intercept } from "../../../internal/globals/patch.ts";
import { peek } from "../../../internal/values/peek.ts";
import { readableVariables, wouldPrompt } from "../_permissions.ts";
import type { DenoRuntime } from "../options.ts";
import {
  type Host,
  interceptWrites,
  isPipe,
  isWebWorker,
  meetsBrokenPipe,
  type Modules,
  type NodeProcess,
  onGlobal,
  type StandardStream,
  type StreamName,
  type Undo,
  undoAll,
} from "./_host.ts";

export class DenoHost implements Host {
  readonly runtime: DenoRuntime;
  readonly node = undefined;
  /** How many listeners the program has added for each signal, since `watchSignalListeners`. */
  readonly #listeners = new Map<unknown, number>();
  #isOwnCall = false;

  constructor(deno: DenoRuntime) {
    this.runtime = deno;
  }

  get pid(): number {
    return this.runtime.pid;
  }

  get env(): unknown {
    const { env } = this.runtime;
    return readableVariables((name) => env.get(name), () => env.toObject());
  }

  hostname(): unknown {
    try {
      if (!wouldPrompt({ name: "sys", kind: "hostname" })) return this.runtime.hostname();
    } catch {
      // It is denied.
    }
    return peek(this.env, "HOSTNAME");
  }

  isThread(): boolean {
    return isWebWorker();
  }

  builtIn<Name extends keyof Modules>(name: Name): Modules[Name] | undefined {
    return nodeLayer()?.getBuiltinModule?.(name) as Modules[Name] | undefined;
  }

  stream(name: StreamName): StandardStream {
    const { runtime } = this;
    const file = runtime[name];
    const isTTY = file.isTerminal();
    const piped = () => !isTTY && isPipe(this.builtIn("node:fs"), name);
    return {
      isTTY,
      writeSync: (bytes) => file.writeSync(bytes),
      size: () => runtime.consoleSize(),
      isPipe: piped,
      aroundWrites: (around) =>
        // A package from npm, or `node:readline`, may write to the same terminal.
        interceptWrites(name, [file, ...isTTY ? [nodeLayer()?.[name] ?? {}] : []], around),
      hasReaderLeft: () => piped() && meetsBrokenPipe((bytes) => file.writeSync(bytes)),
      // Every write is made at once, and its failure is thrown.
      isReplaced: () => false,
      onDivert: undefined,
      settle: () => Promise.resolve(),
      drain: () => Promise.resolve(),
      onError: () => () => {},
    };
  }

  /** Deno does not tell who listens to a signal, so the program's listeners are counted as they come. */
  watchSignalListeners(): Undo {
    const counting = (method: string, change: number) =>
      intercept(this.runtime, [method], (call, signal) => {
        call();
        const count = (this.#listeners.get(signal) ?? 0) + change;
        if (!this.#isOwnCall) this.#listeners.set(signal, Math.max(0, count));
      });
    return undoAll(counting("addSignalListener", 1), counting("removeSignalListener", -1));
  }

  onSignal(signal: string, listener: (isShared: boolean) => void): Undo {
    const hear = () => listener(this.#listeners.get(signal)! > 0);
    const change = (method: "addSignalListener" | "removeSignalListener") => {
      this.#isOwnCall = true;
      try {
        this.runtime[method](signal as never, hear);
      } catch {
        // Windows has only some signals.
      }
      this.#isOwnCall = false;
    };
    change("addSignalListener");
    return () => change("removeSignalListener");
  }

  onIdle(listener: () => boolean): Undo {
    return onGlobal("beforeunload", (event) => listener() && event.preventDefault());
  }

  onExit(listener: () => void): Undo {
    return onGlobal("unload", listener);
  }

  afterExitListeners(listener: () => void): void {
    addEventListener("unload", listener);
  }

  onCrash(listener: (thrown: unknown, isRejection: boolean) => void): Undo {
    return undoAll(
      onGlobal("error", (event) => (event.preventDefault(), listener(peek(event, "error"), false))),
      onGlobal(
        "unhandledrejection",
        (event) => (event.preventDefault(), listener(peek(event, "reason"), true)),
      ),
    );
  }

  keepExitCode(code: number): Undo {
    return onGlobal("unload", () => this.runtime.exitCode = code);
  }

  exit(code: number): void {
    this.runtime.exit(code);
  }

  raise(signal: string): boolean {
    if (this.runtime.build.os === "windows") return false;
    this.runtime.kill(this.pid, signal as never);
    return true;
  }
}

/** Loads it. It is for what only Node's modules offer, and is asked for only when that is needed. */
function nodeLayer(): NodeProcess | undefined {
  // deno-lint-ignore kit/web-standard-only -- the one way to load it without an await
  return (globalThis as { process?: NodeProcess }).process;
}
