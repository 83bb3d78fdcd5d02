import { registry } from "../../internal/flow/registry.ts";
import { peek } from "../../internal/values/peek.ts";
import type { Process } from "./options.ts";

export type Listener = (value: unknown, detail?: unknown) => void;

/** On the host: the function that removes the hooks, whichever copy of the kit has added them. */
const HOOKS = /* @__PURE__ */ Symbol.for("@scope/kit.hooks");

/** Removes the listeners of an earlier `setup` or `runScript`, and gives the place for new ones. */
export function takeOverHooks(host: Process): Listeners {
  const listeners = new Listeners(host);
  const earlier = peek(host, HOOKS);
  if (typeof earlier === "function") earlier();
  const value = () => listeners.remove();
  Reflect.defineProperty(host, HOOKS, { value, configurable: true, writable: true });
  return listeners;
}

/** Listens before the program's own listeners, and returns what undoes that. */
export function listen(
  host: Pick<Process, "prependListener" | "removeListener">,
  event: string,
  listener: Listener,
): () => void {
  try {
    host.prependListener(event, listener);
  } catch (error) {
    if (!event.startsWith("SIG")) throw error;
    return () => {}; // On Windows, an older Deno refuses a signal that never comes there.
  }
  return () => void host.removeListener(event, listener);
}

/** The listeners that one call of `setup` or `runScript` has added, so that all of them can be removed. */
export class Listeners {
  /** Whether they are gone for good. Work that was already scheduled can then add no more. */
  isRemoved = false;
  readonly #host: Process;
  readonly #removers: (() => void)[] = [];

  constructor(host: Process) {
    this.#host = host;
  }

  /** Listens to the process, before the program's own listeners. */
  add(event: string, listener: Listener): void {
    if (this.isRemoved) return;
    this.onRemove(listen(this.#host, event, listener));
  }

  /** Has the request adapters turn new requests away, until the result is called. */
  refuseRequests(): () => void {
    const undo = () => void (registry().isEnding = false);
    registry().isEnding = true;
    this.onRemove(undo);
    return undo;
  }

  /** Listens to the global object, before the program's own listeners, where it has events. */
  addGlobal(type: string, listener: (event: Event) => void): void {
    if (typeof addEventListener !== "function") return;
    addEventListener(type, listener, true);
    this.onRemove(() => removeEventListener(type, listener, true));
  }

  onRemove(undo: () => void): void {
    this.#removers.push(undo);
  }

  remove(): void {
    this.isRemoved = true;
    for (const undo of this.#removers.splice(0)) undo();
  }
}
