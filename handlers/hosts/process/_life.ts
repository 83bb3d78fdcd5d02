// The life of a process, as `setup`, `runScript` and `serve` share it: their listeners, the signals
// that ask it to stop, and the flushes with which it ends.
import { within } from "../../../errors/internal.ts";
import { registry } from "../../../internal/globals/registry.ts";
import { either, type Rule, withMethods } from "../../../internal/options.ts";
import { steadyNow } from "../../../internal/time.ts";
import { insideOf } from "../../../log/internal.ts";
import type { Logger } from "../../../log/types.ts";
import { busyShippers } from "../../shippers/_known_shippers.ts";
import type { DenoRuntime, Process } from "../options.ts";
import { DenoHost } from "./_deno_host.ts";
import { type Host, type Undo, undoAll } from "./_host.ts";
import { NodeHost } from "./_node_host.ts";

const DENO = /* @__PURE__ */ withMethods("addSignalListener", "exit");

export const RUNTIME: Rule = /* @__PURE__ */ (() => ({
  expected: "process or Deno",
  test: either(withMethods("prependListener", "removeListener", "exit"), DENO).test,
}))();

export function hostOf(runtime: Process | DenoRuntime): Host {
  return DENO.test(runtime)
    ? new DenoHost(runtime as DenoRuntime)
    : new NodeHost(runtime as Process);
}

/** What one call of `setup` or `runScript` has added to a process. Making one removes the last. */
export class Hooks {
  /** Whether they are gone for good. Work that was already scheduled can then add no more. */
  isRemoved = false;
  readonly #undos: Undo[] = [];

  constructor() {
    registry().removeHooks?.();
    registry().removeHooks = () => this.remove();
  }

  /** Takes charge of a listener or a patch, and gives back what removes it sooner. */
  add(undo: Undo): Undo {
    if (this.isRemoved) undo();
    else this.#undos.push(undo);
    return undo;
  }

  /** Has the request adapters turn new requests away. */
  refuseRequests(): Undo {
    registry().isEnding = true;
    return this.add(() => void (registry().isEnding = false));
  }

  remove(): void {
    this.isRemoved = true;
    undoAll(...this.#undos.splice(0))();
  }
}

/** Each signal's exit code, as a shell reports it. */
export const EXIT_CODES: Record<string, number> = { SIGINT: 130, SIGTERM: 143, SIGHUP: 129 };

/** A terminal and a parent such as npm may each pass on the same Ctrl-C. */
const ECHO_MS = 100;

/** Hears Ctrl-C and SIGTERM. The first calls `stop`, and any later one `hurry`. */
export class StopSignals {
  readonly #host: Host;
  readonly #hear: (signal: string) => void;
  #undo: Undo | undefined;

  constructor(
    host: Host,
    stop: (signal: string) => void,
    hurry: (signal: string) => void,
    echoMs = ECHO_MS,
  ) {
    this.#host = host;
    let heardAt: number | undefined;
    this.#hear = (signal) => {
      if (heardAt === undefined) {
        stop(signal);
        heardAt = steadyNow();
      } else if (steadyNow() - heardAt > echoMs) hurry(signal);
    };
  }

  get isListening(): boolean {
    return this.#undo !== undefined;
  }

  listen(isWanted: boolean): void {
    if (isWanted === this.isListening) return;
    this.#undo?.();
    const hear = (signal: string) => this.#host.onSignal(signal, () => this.#hear(signal));
    this.#undo = isWanted ? undoAll(hear("SIGINT"), hear("SIGTERM")) : undefined;
  }
}

/**
 * Makes what lets the event loop turn, so that a signal that came during synchronous work reaches its
 * listener. It keeps the timer that is there now, because a test may stop the timers later.
 */
export function pendingSignals(host: Host): () => Promise<void> {
  const setTimer = host.node && host.builtIn("node:timers")?.setTimeout || setTimeout;
  const turn = () => new Promise<void>((resolve) => setTimer(resolve, 2));
  // The first timer may be due before the runtime has looked for signals.
  return () => turn().then(turn);
}

/**
 * Before an exit that cannot wait for long, as after a signal or a crash. It reports what is left, so
 * the process should end as soon as it resolves. It never rejects.
 *
 * @param hasNews Whether records have come since it was last asked. A program runs on during a flush,
 * and with this the flush is repeated until none has, or the time is up.
 */
export async function lastFlush(
  log: Logger,
  flushTimeout: number,
  hasNews: () => boolean = () => false,
): Promise<void> {
  const deadline = steadyNow() + flushTimeout;
  const why = `still unsent after ${flushTimeout} ms`;
  // A shipper under `failover` would wait longer than this, so the last third is for the next handler.
  const sparing = setTimeout(() => giveToSpares(flushTimeout / 3), flushTimeout * 2 / 3);
  const isInTime = await within({ timeout: flushTimeout || 1 }, async () => {
    hasNews();
    do await log.flush(); while (hasNews() && steadyNow() < deadline);
  }).then(() => true, () => false);
  clearTimeout(sparing);
  if (!isInTime && busyShippers.size === 0) {
    const error = new Error(`Cannot flush the log: some records are ${why}`);
    insideOf(log)!.report(error);
  }
  tellWhatIsLeft(isInTime ? "the process is ending" : `they are ${why}, and the process is ending`);
}

function giveToSpares(patience: number): void {
  for (const shipper of [...busyShippers]) shipper.giveToSpares(patience);
}

/** Has each shipper give `failover` what it can, and report the rest, unless it has done so already. */
export function tellWhatIsLeft(why: string): void {
  giveToSpares(0);
  for (const shipper of [...busyShippers]) shipper.tellWhatIsLeft(why);
}

/** When the process has run out of work. */
export function flushWhenIdle(log: Logger): void {
  const shippers = [...busyShippers];
  for (const shipper of shippers) shipper.isOutOfWork = true;
  log.flush().finally(() => shippers.forEach((shipper) => shipper.isOutOfWork = false));
}
