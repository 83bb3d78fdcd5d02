// A process through Node's `process`, on Node, Bun or Deno.
import { peek } from "../../../internal/values/peek.ts";
import { readableEnv, wouldPrompt } from "../_permissions.ts";
import {
  type Host,
  isWebWorker,
  type Listener,
  type Modules,
  type NodeProcess,
  onGlobal,
  type StandardStream,
  type StreamName,
  type Undo,
  undoAll,
} from "./_host.ts";
import { NodeStream } from "./_node_stream.ts";

export class NodeHost implements Host {
  readonly runtime: object;
  readonly node: NodeProcess;

  constructor(node: NodeProcess) {
    this.runtime = this.node = node;
  }

  get pid(): number {
    return this.node.pid;
  }

  get env(): unknown {
    return readableEnv(this.node);
  }

  /** Deno may refuse the name or want to ask, and then the environment's will do. */
  hostname(): unknown {
    try {
      const mayAsk = this.node.versions?.deno && wouldPrompt({ name: "sys", kind: "hostname" });
      if (!mayAsk) return this.builtIn("node:os")!.hostname();
    } catch {
      // It is denied.
    }
    return peek(this.env, "HOSTNAME");
  }

  /** Deno's `isMainThread` is true in a web `Worker`. */
  isThread(): boolean {
    return isWebWorker() || this.builtIn("node:worker_threads")?.isMainThread === false;
  }

  builtIn<Name extends keyof Modules>(name: Name): Modules[Name] | undefined {
    return this.node.getBuiltinModule?.(name) as Modules[Name] | undefined;
  }

  stream(name: StreamName): StandardStream {
    return new NodeStream(this, name);
  }

  onSignal(signal: string, listener: (isShared: boolean) => void): Undo {
    // Deno runs the listeners of a signal in the order in which they came, so a `once` may be gone.
    let wasJustRemoved = false;
    const onRemoved: Listener = (event, removed) => {
      if (event !== signal || removed === hear) return;
      wasJustRemoved = true;
      queueMicrotask(() => wasJustRemoved = false);
    };
    const hear = () => listener(this.node.listenerCount?.(signal) > 1 || wasJustRemoved);
    try {
      return undoAll(
        listen(this.node, signal, hear),
        listen(this.node, "removeListener", onRemoved),
      );
    } catch {
      return () => {}; // On Windows, an older Deno refuses a signal that never comes there.
    }
  }

  onIdle(listener: () => boolean): Undo {
    return listen(this.node, "beforeExit", listener);
  }

  onExit(listener: () => void): Undo {
    const undo = listen(this.node, "exit", listener);
    // `Deno.exit()` emits nothing on the process.
    return this.node.versions?.deno ? undoAll(undo, onGlobal("unload", listener)) : undo;
  }

  afterExitListeners(listener: () => void): void {
    this.node.on?.("exit", listener);
  }

  onCrash(listener: (thrown: unknown, isRejection: boolean) => void): Undo {
    return undoAll(
      listen(this.node, "uncaughtException", (thrown) => listener(thrown, false)),
      listen(this.node, "unhandledRejection", (thrown) => listener(thrown, true)),
    );
  }

  keepExitCode(code: number): Undo {
    const { node } = this;
    const keep = () => void (node.exitCode = code);
    // After a crash, a listener for `exit` may choose another code on Node and Bun, but not on Deno.
    if (!node.versions?.deno) return listen(node, "exit", keep);
    node.on?.("exit", keep);
    return () => void node.removeListener("exit", keep);
  }

  exit(code: number): void {
    try {
      this.node.exit(code);
    } catch {
      this.node.exit(code); // a listener for `exit` has thrown, and is not called twice
    }
  }

  raise(signal: string): boolean {
    if (this.node.platform === "win32") return false;
    this.node.kill(this.pid, signal);
    return true;
  }
}

/** Listens to the process, before the program's own listeners. */
export function listen(node: NodeProcess, event: string, listener: Listener): Undo {
  node.prependListener(event, listener);
  return () => void node.removeListener(event, listener);
}
