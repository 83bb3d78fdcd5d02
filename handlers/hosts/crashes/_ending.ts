import type { Logger } from "../../../log/types.ts";
import type { Listeners } from "../_listeners.ts";
import { type Host, isThread } from "../_runtime.ts";
import { withoutSecrets } from "../_without_secrets.ts";

/** Ends a crashed process or thread as the runtime would have, but after a flush. */
export class Ending {
  /** Whether it would be dead by now. */
  hasBegun = false;
  /** Never rejects, and has a time limit. */
  readonly flush: () => Promise<void>;
  readonly #host: Host;
  readonly #log: Logger;
  readonly #listeners: Listeners;

  constructor(host: Host, log: Logger, listeners: Listeners, flush: () => Promise<void>) {
    this.#host = host;
    this.#log = log;
    this.#listeners = listeners;
    this.flush = flush;
  }

  begin(thrown: unknown, code = 1): void {
    if (this.hasBegun) return;
    this.hasBegun = true;
    const host = this.#host;
    const stopKeeping = this.keepCode(code);
    const hasParent = isThread(host);
    if (!hasParent) host.exitCode = code; // after a crash in a listener for `exit`, nothing else runs
    const takeRequests = this.#listeners.refuseRequests();
    this.flush().then(() => {
      takeRequests();
      if (!hasParent) return this.#exit(code);
      stopKeeping();
      this.#throwToParent(thrown);
    });
  }

  /**
   * The program runs on during a flush, and must not get to exit with 0. Returns what undoes this.
   */
  keepCode(code: number): () => void {
    const host = this.#host;
    const keep = () => void (host.exitCode = code);
    // After a crash, a listener for `exit` may choose another code on Node and Bun, but not on Deno.
    if (host.versions?.deno) host.on?.("exit", keep);
    else host.prependListener("exit", keep);
    return () => host.removeListener("exit", keep);
  }

  #exit(code: number): void {
    try {
      this.#host.exit(code);
    } catch {
      this.#host.exit(code); // a listener for `exit` has thrown, and is not called twice
    }
  }

  /** Only an error that the runtime itself finds uncaught becomes the parent's `error` event. */
  #throwToParent(thrown: unknown): void {
    const error = withoutSecrets(thrown, this.#log);
    queueMicrotask(() => {
      this.#listeners.remove();
      // They have had their turn.
      this.#host.removeAllListeners?.("uncaughtExceptionMonitor");
      this.#host.removeAllListeners?.("uncaughtException");
      throw error;
    });
  }
}
