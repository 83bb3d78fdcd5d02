import { sleep } from "../../../errors/internal.ts";
import { pause } from "../../../internal/files/sinks.ts";
import { listen, type Listeners } from "../_listeners.ts";
import { canRaise, type Host } from "../_runtime.ts";

/** Each signal's exit code, as a shell reports it. */
export const CODES = { SIGINT: 130, SIGTERM: 143 };

/** `npm run` passes on the Ctrl-C that the terminal has sent already, so one key can arrive twice. */
const ECHO_MS = 100;

/** A signal that came during synchronous work is heard only when the event loop turns again. */
export async function hearPendingSignals(): Promise<void> {
  await sleep(0);
  await sleep(0); // the first timer may be due before the runtime has looked for signals
}

/** Hears Ctrl-C and SIGTERM. The first asks the script to stop, and the second ends it at once. */
export class Interrupts {
  isListening = false;
  readonly #host: Host;
  readonly #listeners: Listeners;
  readonly #hearers: [signal: string, hear: () => void][];
  #undos: (() => void)[] = [];
  #heardAt: number | undefined;

  constructor(listeners: Listeners, host: Host, stop: (signal: string, code: number) => void) {
    this.#host = host;
    this.#listeners = listeners;
    this.#hearers = Object.entries(CODES).map(([signal, code]) => [signal, () => {
      if (this.#heardAt === undefined) {
        stop(signal, code);
        this.#heardAt = performance.now();
      } else if (performance.now() - this.#heardAt > ECHO_MS) this.exit(code);
    }]);
    listeners.onRemove(() => this.listen(false));
  }

  /**
   * Ends the process. A shell goes on with its loop unless the program has died of the Ctrl-C, and
   * reports 130 either way. So in a terminal the signal is raised again, after the listeners for `exit`.
   */
  exit(code: number): void {
    const host = this.#host;
    if (code === CODES.SIGINT && host.stderr.isTTY && canRaise(host)) {
      host.on?.("exit", () => {
        this.listen(false);
        host.kill(host.pid, "SIGINT");
        pause(100); // Deno acts on a signal in another thread
      });
    }
    host.exit(code);
  }

  listen(isWanted: boolean): void {
    if (this.isListening === (this.isListening = isWanted && !this.#listeners.isRemoved)) return;
    for (const undo of this.#undos) undo();
    this.#undos = this.isListening
      ? this.#hearers.map(([signal, hear]) => listen(this.#host, signal, hear))
      : [];
  }
}
