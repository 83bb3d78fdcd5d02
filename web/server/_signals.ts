import type { Process } from "../../handlers/hosts/options.ts";
import { listen } from "../../handlers/internal.ts";

/** A terminal and a parent such as npm may each pass on the same Ctrl-C. */
const ECHO = 500;

/** The servers of this process that a signal is stopping. The last one to stop ends the process. */
let stopping = 0;
let hasFailed = false;

/**
 * Calls `stop` at SIGTERM or SIGINT, and `hurry` at a second one. `stop` gives how much longer the
 * process may take to end by itself, and throws if the stop was not clean.
 *
 * @returns What stops listening.
 */
export function onSignals(
  host: Pick<Process, "prependListener" | "removeListener" | "exit">,
  stop: (signal: string) => Promise<number>,
  hurry: () => void,
): () => void {
  let first: number | undefined;
  const undos = ["SIGTERM", "SIGINT"].map((signal) => {
    const listener = async () => {
      if (first !== undefined) return void (performance.now() - first > ECHO && hurry());
      first = performance.now();
      stopping++;
      const left = await stop(signal).catch(() => (hasFailed = true, 0));
      if (--stopping > 0) return;
      if (hasFailed) return void host.exit(1);
      // It fires only if something else, such as an interval, keeps the process alive.
      const timer = setTimeout(() => host.exit(0), left) as unknown as { unref?(): void };
      if (timer.unref) timer.unref();
      else host.exit(0);
    };
    return listen(host, signal, listener);
  });
  return () => undos.forEach((undo) => undo());
}
