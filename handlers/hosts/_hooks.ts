// The ways in which a process ends, and what the log needs at each.
import { insideOf } from "../../log/internal.ts";
import type { Logger } from "../../log/types.ts";
import { BatchOutput } from "./_batch_output.ts";
import { flushWhenIdle, lastFlush, tellWhatIsLeft } from "./_last_flush.ts";
import { takeOverHooks } from "./_listeners.ts";
import { watchSignals } from "./_signals.ts";
import type { StandardOutput } from "./_standard_output.ts";
import type { Tally } from "./_tally.ts";
import { exitOnCrash, watchCrashes } from "./crashes/_watch.ts";
import type { Process, SetupOptions } from "./options.ts";

/** Where `setup` has sent the records. */
interface Destination {
  output: StandardOutput | undefined;
  /** Whether that output is all. */
  isPlain: boolean;
  tally: Tally;
}

/** Adds the hooks, in place of any earlier ones. */
export function addHooks(
  host: Process,
  log: Logger,
  options: SetupOptions,
  { output, isPlain, tally }: Destination,
): void {
  const { crashes = true, signals = true, beforeExit = true, flushTimeout = 3000 } = options;
  const inside = insideOf(log)!;
  const batch = output instanceof BatchOutput ? output : undefined;
  const listeners = takeOverHooks(host);

  const flush = () => lastFlush(log, flushTimeout);
  if (crashes) (crashes === "exit" ? exitOnCrash : watchCrashes)(host, log, listeners, flush);

  // A signal that has a listener must wait for synchronous work. So it gets one only once there may
  // be something to flush, or in a container's first process, which would otherwise ignore it.
  let hearsSignals = false;
  function hearSignals(): void {
    if (!signals || hearsSignals) return;
    hearsSignals = true;
    watchSignals(
      host,
      log,
      listeners,
      () => lastFlush(log, flushTimeout, () => tally.hasNews()),
      batch,
    );
  }
  if (!output || !isPlain || batch || host.pid === 1) hearSignals();
  else {
    const { handler } = inside;
    output.stream.onDivert = hearSignals;
    // `configure` flushes the handler that it is about to replace, unless the log is closed.
    output.onFlush = () => queueMicrotask(() => inside.handler !== handler && hearSignals());
  }

  if (batch) {
    const stopGathering = () => batch.stopGathering();
    listeners.add("exit", stopGathering);
    listeners.add("uncaughtExceptionMonitor", stopGathering); // the runtime may end it with no event
    listeners.addGlobal("unload", stopGathering); // the only sign of `Deno.exit()`
    listeners.onRemove(stopGathering);
  }

  // Nothing can be sent once the program has called `process.exit()`, but the loss can be told.
  if (!isPlain) listeners.add("exit", () => tellWhatIsLeft("the process is ending"));

  if (!beforeExit && !signals) return;
  listeners.add("beforeExit", () => {
    // Each of these is new work, after which this event comes again.
    if (!tally.hasNews()) return;
    // A signal that came during the last synchronous work is heard only if the loop turns again.
    // The first timer may be due before the runtime has looked for signals.
    if (hearsSignals) setTimeout(() => setTimeout(() => {}));
    if (beforeExit) flushWhenIdle(log);
  });
}
