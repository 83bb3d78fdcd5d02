import { insideOf } from "../../log/internal.ts";
import type { Logger } from "../../log/types.ts";
import type { BatchOutput } from "./_batch_output.ts";
import type { Listeners } from "./_listeners.ts";
import { canRaise, type Host } from "./_runtime.ts";

const SIGNALS = { SIGINT: 2, SIGTERM: 15 };

/** Flushes at a signal, which then ends the process unless the program listens to it too. */
export function watchSignals(
  host: Host,
  log: Logger,
  listeners: Listeners,
  flush: () => Promise<void>,
  batch: BatchOutput | undefined,
): void {
  // Deno runs the listeners of a signal in the order in which they came, so a `once` may be gone.
  const justRemoved = new Set<unknown>();
  listeners.add("removeListener", (event) => {
    justRemoved.add(event);
    queueMicrotask(() => justRemoved.delete(event));
  });

  // A program that closes its log is about to call `process.exit()`, after which no signal is heard.
  const inside = insideOf(log)!;
  inside.afterClose(letSignalsIn);
  listeners.onRemove(() => inside.afterClose(undefined));

  // A closed terminal ends a process too, but that matters only to lines that wait.
  for (const [signal, number] of Object.entries(batch ? { ...SIGNALS, SIGHUP: 1 } : SIGNALS)) {
    listeners.add(signal, function onSignal() {
      batch?.stopGathering();
      const isHandled = host.listenerCount(signal) > 1 || justRemoved.has(signal);
      // Gone before the program's listeners run. Some libraries end the process only if theirs is
      // the last one, and a second signal must end it at once.
      host.removeListener(signal, onSignal);
      if (isHandled) {
        queueMicrotask(() => listeners.isRemoved || host.prependListener(signal, onSignal));
        return void log.flush();
      }
      // The program runs on during the flush, and may get as far as an exit with 0.
      listeners.add("exit", () => void (host.exitCode = 128 + number));
      const takeRequests = listeners.refuseRequests();
      flush().then(() => {
        const exit = () => (takeRequests(), host.exit(128 + number));
        if (!canRaise(host)) return exit();
        // The first process of a container is not ended by a signal that it does not handle.
        setTimeout(exit, 200);
        host.kill(host.pid, signal);
      }).catch(() => {});
    });
  }
}

/**
 * Lets the event loop turn, so that a signal that came during synchronous work reaches its listener.
 * It takes two timers, because the first may be due before the runtime has looked for signals.
 */
async function letSignalsIn(): Promise<void> {
  let hasTurned = false;
  setTimeout(() => setTimeout(() => hasTurned = true, 2), 2);
  // A test may have stopped the timers, so the wait is made of real work, which has an end.
  for (let i = 0; i < 2000 && !hasTurned; i++) {
    await crypto.subtle.digest("SHA-1", new Uint8Array());
  }
}
