// The ways in which a service's process ends, and what the log needs at each.
import { pause } from "../../../internal/streams.ts";
import { insideOf } from "../../../log/internal.ts";
import type { Logger } from "../../../log/types.ts";
import type { RecordCount } from "../_default_log.ts";
import type { SetupOptions } from "../options.ts";
import { BatchOutput } from "./_batch_output.ts";
import { Crashes, exitOnCrash, watchGlobalCrashes } from "./_crashes.ts";
import { DenoHost } from "./_deno_host.ts";
import type { Host } from "./_host.ts";
import {
  EXIT_CODES,
  flushWhenIdle,
  Hooks,
  lastFlush,
  pendingSignals,
  tellWhatIsLeft,
} from "./_life.ts";
import { watchProcessCrashes } from "./_node_crashes.ts";
import { listen } from "./_node_host.ts";
import type { StandardOutput } from "./_standard_output.ts";

/** Where `setup` has sent the records. */
interface Destination {
  output: StandardOutput | undefined;
  /** Whether that output is all. */
  isPlain: boolean;
  count: RecordCount;
}

/** Adds the hooks, in place of any earlier ones. */
export function addHooks(
  host: Host,
  log: Logger,
  options: SetupOptions,
  { output, isPlain, count }: Destination,
): void {
  const { crashes = true, signals = true, beforeExit = true, flushTimeout = 3000 } = options;
  const inside = insideOf(log)!;
  const batch = output instanceof BatchOutput ? output : undefined;
  const hooks = new Hooks();

  if (crashes) {
    const watch = crashes === "exit"
      ? exitOnCrash
      : host.node
      ? watchProcessCrashes
      : watchGlobalCrashes;
    watch(new Crashes(host, log, hooks, () => lastFlush(log, flushTimeout)));
  }

  /** Flushes at a signal, which then ends the process unless the program listens to it too. */
  function watchSignal(signal: string): void {
    const stopListening = hooks.add(host.onSignal(signal, (isShared) => {
      batch?.stopGathering();
      // Gone before the program's listeners run. Some libraries end the process only if theirs is
      // the last one, and a second signal must end it at once.
      stopListening();
      if (isShared) {
        queueMicrotask(() => hooks.isRemoved || watchSignal(signal));
        return void log.flush();
      }
      // The program runs on during the flush, and may get as far as an exit with 0.
      hooks.add(host.keepExitCode(EXIT_CODES[signal]));
      const takeRequests = hooks.refuseRequests();
      lastFlush(log, flushTimeout, () => count.hasNews()).then(() => {
        // Nothing more may be served while Deno acts on the signal, in another thread. The first
        // process of a container is not ended by a signal that it does not handle.
        if (host.raise(signal)) pause(200);
      }).catch(() => {}).then(() => (takeRequests(), host.exit(EXIT_CODES[signal])));
    }));
  }

  // A signal that has a listener must wait for synchronous work. So it gets one only once there may
  // be something to flush, or in a container's first process, which would otherwise ignore it.
  let hearPending: (() => Promise<void>) | undefined;
  function hearSignals(): void {
    if (!signals || hearPending || hooks.isRemoved) return;
    hearPending = pendingSignals(host);
    // A closed terminal ends a process too, but that matters only to lines that wait.
    for (const signal of ["SIGINT", "SIGTERM", ...batch ? ["SIGHUP"] : []]) watchSignal(signal);
    // A program that closes its log is about to exit, after which no signal is heard.
    inside.afterClose(hearPending);
    hooks.add(() => inside.afterClose(undefined));
  }
  if (signals && host instanceof DenoHost) hooks.add(host.watchSignalListeners());
  if (!output || !isPlain || batch || host.pid === 1) hearSignals();
  else {
    const { handler } = inside;
    output.stream.onDivert = hearSignals;
    // `configure` flushes the handler that it is about to replace, unless the log is closed.
    output.onFlush = () => queueMicrotask(() => inside.handler !== handler && hearSignals());
  }

  if (batch) {
    const stopGathering = hooks.add(() => batch.stopGathering());
    hooks.add(host.onExit(stopGathering));
    // After a crash, the runtime may end the process with no other event.
    if (host.node) hooks.add(listen(host.node, "uncaughtExceptionMonitor", stopGathering));
  }

  // Nothing can be sent once the program has asked to exit, but the loss can be told.
  if (!isPlain) hooks.add(host.onExit(() => tellWhatIsLeft("the process is ending")));

  if (!beforeExit && !signals) return;
  hooks.add(host.onIdle(() => {
    // Each of these is new work, after which this is called again.
    if (!count.hasNews()) return false;
    hearPending?.();
    if (beforeExit) flushWhenIdle(log);
    return hearPending !== undefined || beforeExit;
  }));
}
