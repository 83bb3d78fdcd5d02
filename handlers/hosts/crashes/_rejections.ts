// Unhandled rejections on Node and Bun. Only a listener gets their reasons, but the runtime takes
// any listener for one that has handled them. So when the program has none, they are handed back.
import { peek } from "../../../internal/values/peek.ts";
import { rejectionMode } from "../_runtime.ts";
import { REJECTION } from "./_crash_log.ts";
import type { Crashes } from "./_crashes.ts";

const EVENT = "unhandledRejection";

export class Rejections {
  readonly #crashes: Crashes;
  /** Reasons that are to be rejected again, for the runtime to find with nobody listening. */
  readonly #unheard: unknown[] = [];
  /** Whether some are on their way back. */
  #isAside = false;
  /** How many of those the runtime will put into an error of its own, because they are none. */
  #toBeWrapped = 0;
  #isMoving = false;

  constructor(crashes: Crashes) {
    this.#crashes = crashes;
    const { listeners } = crashes;
    this.#enter();
    listeners.onRemove(() => this.#leave());
    // The event comes before the listener is added. No rejection is told of until microtasks end.
    listeners.add("newListener", (event) => {
      if (event === EVENT && !this.#isMoving) queueMicrotask(this.#enter);
    });
  }

  /** Whether an error is the runtime's wrapping of a reason that has been logged. It says so once. */
  hasLogged(error: unknown): boolean {
    if (this.#toBeWrapped === 0 || peek(error, "code") !== "ERR_UNHANDLED_REJECTION") return false;
    this.#toBeWrapped--;
    return true;
  }

  /**
   * Puts `#hear` before the program's listeners, and this function after them. Some libraries end the
   * process only if theirs is the only listener, so `#hear` removes both before those run. An emitter
   * still calls the listeners that it had when the event began. So this function runs last, and adds
   * both again, in time for a second rejection in the same turn.
   */
  readonly #enter = (): void => {
    const { host, listeners } = this.#crashes;
    this.#leave();
    if (listeners.isRemoved || this.#isAside) return;
    this.#isMoving = true;
    if (host.listenerCount(EVENT) > 0) host.on?.(EVENT, this.#enter);
    host.prependListener(EVENT, this.#hear);
    this.#isMoving = false;
  };

  #leave(): void {
    this.#crashes.host.removeListener(EVENT, this.#hear);
    this.#crashes.host.removeListener(EVENT, this.#enter);
  }

  readonly #hear = (reason: unknown): void => {
    const { host, crashLog, ending } = this.#crashes;
    const mode = rejectionMode(host);
    // In this mode, it has been an uncaught exception already.
    if (mode !== "strict") crashLog.write(REJECTION, reason);
    this.#leave();
    // A listener that throws keeps the last one from being called.
    if (host.listenerCount(EVENT) > 0) return queueMicrotask(this.#enter);
    this.#enter();
    if (mode === "warn-with-error-code") host.exitCode = 1;
    else if (mode === "end") ending.begin(reason);
    else if (mode === "throw" && this.#unheard.push(reason) === 1) {
      queueMicrotask(() => this.#rejectAgain());
    }
  };

  /** The runtime then makes uncaught exceptions of them, in its own way. */
  #rejectAgain(): void {
    this.#isAside = true;
    this.#leave();
    for (const reason of this.#unheard.splice(0)) {
      if (peek(reason, "stack") === undefined) this.#toBeWrapped++;
      Promise.reject(reason);
    }
    setTimeout(() => {
      this.#isAside = false;
      this.#toBeWrapped = 0;
      this.#enter();
    });
  }
}
