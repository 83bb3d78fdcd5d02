// Watching the crashes that Node's `process` tells of, and leaving it to live or end as it would have.
import { patch } from "../../../internal/globals/patch.ts";
import { mask } from "../../../internal/secrets/mask.ts";
import { setHidden } from "../../../internal/values/markers.ts";
import { peek } from "../../../internal/values/peek.ts";
import { redactionOf } from "../../../log/internal.ts";
import { type Crashes, EXCEPTION, REJECTION, unlessPrevented } from "./_crashes.ts";
import { type Listener, type NodeProcess, onGlobal } from "./_host.ts";
import { listen } from "./_node_host.ts";

export function watchProcessCrashes(crashes: Crashes): void {
  const node = crashes.host.node!;
  if (node.versions?.deno) {
    const deno = new DenoEvents(crashes);
    return watchExceptions(crashes, () => deno.logRejection(), deno);
  }
  const rejections = new Rejections(crashes);
  watchExceptions(crashes, (error) => rejections.hasLogged(error));

  // Under `--unhandled-rejections=warn`, the runtime prints each reason, whoever listens.
  crashes.hooks.add(listen(node, "warning", (warning) => {
    if (peek(warning, "name") !== "UnhandledPromiseRejectionWarning") return;
    for (const key of ["stack", "message"]) {
      const text = peek(warning, key);
      if (typeof text === "string") {
        setHidden(warning as Error, key, mask(text, redactionOf(crashes.log).inText));
      }
    }
  }));
}

const UNCAUGHT = "uncaughtException";

/** The exit code of Node and Bun when a listener for that event throws. */
const FAILED_LISTENER = 7;

/**
 * Libraries such as Sentry and pm2 end a process only if theirs is the only listener for
 * `uncaughtException`, so `setup` adds none. The runtime's monitor event tells it of a crash, and it
 * then takes over that one delivery, to learn whether the process would live.
 *
 * @param hasLogged Whether an error only stands for a rejection that has its record already.
 */
function watchExceptions(
  crashes: Crashes,
  hasLogged: (error: unknown) => boolean,
  deno?: DenoEvents,
): void {
  const node = crashes.host.node!;
  let isEmitting = false;

  crashes.hooks.add(listen(node, "uncaughtExceptionMonitor", (thrown, origin) => {
    if (origin !== "unhandledRejection") crashes.write(EXCEPTION, thrown);
    else if (!hasLogged(thrown)) crashes.write(REJECTION, thrown);
    if (node.hasUncaughtExceptionCaptureCallback?.()) return; // a domain or a REPL decides
    if (captureOnce(node, () => deliver(thrown, origin))) return;
    if (node.listenerCount(UNCAUGHT) === 0) listenOnce(node, () => end(thrown));
  }));

  function deliver(thrown: unknown, origin: unknown): void {
    if (crashes.isEnding) return;
    if (isEmitting) return crashes.end(thrown, FAILED_LISTENER);
    const own = node.listeners!(UNCAUGHT);
    if (own.length === 0) return end(thrown);
    if (!own.every(isSentry)) {
      // Bun's `emit` does not throw what a listener throws, but makes a new crash of it. That one
      // comes here only if the first is over, and is otherwise printed.
      return node.versions?.bun ? queueMicrotask(() => emit(thrown, origin)) : emit(thrown, origin);
    }
    // Sentry exits as soon as its own report is sent, which would cut off the flush.
    const stopKeeping = crashes.host.keepExitCode(1);
    crashes.flush().then(() => {
      stopKeeping();
      emit(thrown, origin);
    });
  }

  function emit(thrown: unknown, origin: unknown): void {
    isEmitting = true;
    try {
      if (!node.emit!(UNCAUGHT, thrown, origin)) end(thrown);
    } catch (failure) {
      // The runtime would print this one as it is.
      crashes.write(EXCEPTION, failure);
      crashes.end(failure, deno ? 1 : FAILED_LISTENER);
    } finally {
      isEmitting = false;
    }
  }

  function end(thrown: unknown): void {
    if (deno) deno.afterError(() => crashes.end(thrown));
    else crashes.end(thrown);
  }
}

/** Sentry marks its listener, so that its own count can leave it out. */
function isSentry(listener: Listener): boolean {
  return peek(listener, "_errorHandler") === true;
}

/** Has the runtime give the crash under way to `take`, and not to the listeners. False if it cannot. */
function captureOnce(node: NodeProcess, take: () => void): boolean {
  let isSet = true;
  const unset = () => {
    if (isSet) node.setUncaughtExceptionCaptureCallback!(null);
    isSet = false;
  };
  try {
    node.setUncaughtExceptionCaptureCallback!(() => (unset(), take()));
  } catch {
    return false; // Node refuses once `node:domain` is loaded
  }
  queueMicrotask(unset); // a program may emit the monitor event by itself, with no crash to follow
  return true;
}

function listenOnce(node: NodeProcess, take: () => void): void {
  const unset = () => void node.removeListener(UNCAUGHT, listener);
  const listener = () => (unset(), take());
  node.prependListener(UNCAUGHT, listener);
  queueMicrotask(unset);
}

const UNHANDLED = "unhandledRejection";

/**
 * Unhandled rejections on Node and Bun. Only a listener gets their reasons, but the runtime takes any
 * listener for one that has handled them. So when the program has none, they are handed back.
 */
class Rejections {
  readonly #crashes: Crashes;
  readonly #node: NodeProcess;
  /** Reasons that are to be rejected again, for the runtime to find with nobody listening. */
  readonly #unheard: unknown[] = [];
  /** Whether some are on their way back. */
  #isAside = false;
  /** How many of those the runtime will put into an error of its own, because they are none. */
  #toBeWrapped = 0;
  #isMoving = false;

  constructor(crashes: Crashes) {
    this.#crashes = crashes;
    this.#node = crashes.host.node!;
    this.#enter();
    crashes.hooks.add(() => this.#leave());
    // The event comes before the listener is added. No rejection is told of until microtasks end.
    crashes.hooks.add(listen(this.#node, "newListener", (event) => {
      if (event === UNHANDLED && !this.#isMoving) queueMicrotask(this.#enter);
    }));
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
    const node = this.#node;
    this.#leave();
    if (this.#crashes.hooks.isRemoved || this.#isAside) return;
    this.#isMoving = true;
    if (node.listenerCount(UNHANDLED) > 0) node.on?.(UNHANDLED, this.#enter);
    node.prependListener(UNHANDLED, this.#hear);
    this.#isMoving = false;
  };

  #leave(): void {
    this.#node.removeListener(UNHANDLED, this.#hear);
    this.#node.removeListener(UNHANDLED, this.#enter);
  }

  readonly #hear = (reason: unknown): void => {
    const [node, crashes] = [this.#node, this.#crashes];
    const mode = rejectionMode(node);
    // In this mode, it has been an uncaught exception already.
    if (mode !== "strict") crashes.write(REJECTION, reason);
    this.#leave();
    // A listener that throws keeps the last one from being called.
    if (node.listenerCount(UNHANDLED) > 0) return queueMicrotask(this.#enter);
    this.#enter();
    if (mode === "warn-with-error-code") node.exitCode = 1;
    else if (mode === "end") crashes.end(reason);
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

/** What Node or Bun does with a rejection: a mode of `--unhandled-rejections`, or Bun's `"end"`. */
function rejectionMode(node: NodeProcess): string {
  const bun = node.versions?.bun;
  const flags = [peek(node.env, bun ? "BUN_OPTIONS" : "NODE_OPTIONS"), ...node.execArgv ?? []];
  const modes = flags.join(" ").matchAll(/(?:^|\s)"?--unhandled[-_]rejections[=\s]+"?([a-z-]+)/g);
  return [...modes].at(-1)?.[1] ?? (bun ? "end" : "throw");
}

/**
 * Deno first tells of a crash by the global events `error` and `unhandledrejection`, and emits those
 * of `process` from them. A program lives on if it calls `preventDefault()`.
 */
class DenoEvents {
  readonly #crashes: Crashes;
  /** The last `error` event, and what calls its argument after it unless the program has handled it. */
  #error: { event: Event; unlessHandled(end: () => void): void } | undefined;
  /** The `unhandledrejection` event under way. */
  #rejection: Event | undefined;
  #restoreEmit: (() => void) | undefined;

  constructor(crashes: Crashes) {
    this.#crashes = crashes;
    crashes.hooks.add(
      onGlobal("error", (event) => this.#error = { event, unlessHandled: unlessPrevented(event) }),
    );
    crashes.hooks.add(onGlobal("unhandledrejection", (event) => {
      this.#rejection = event;
      this.#wrapEmit();
      queueMicrotask(() => {
        this.#rejection = undefined;
        this.#restoreEmit?.();
      });
    }));
  }

  /** Calls `end`, unless the program prevents the default of the `error` event under way. */
  afterError(end: () => void): void {
    if (this.#error?.event.eventPhase) this.#error.unlessHandled(end);
    else end();
  }

  /** Logs the rejection under way by its own reason, which Deno may wrap. False if there is none. */
  logRejection(): boolean {
    const event = this.#rejection;
    if (event) this.#crashes.write(REJECTION, peek(event, "reason"));
    return event !== undefined;
  }

  /**
   * For the one call that gives a rejection to the program's listeners. If one of them threw, Deno
   * would print that and end at once, with no event.
   */
  #wrapEmit(): void {
    const crashes = this.#crashes;
    const node = crashes.host.node!;
    const { emit } = node;
    if (this.#restoreEmit || !emit || node.listenerCount("unhandledRejection") === 0) return;
    this.#restoreEmit = () => {
      this.#restoreEmit = undefined;
      restore();
    };
    const restore = patch(node, "emit", (event: string, ...values: unknown[]) => {
      if (event !== "unhandledRejection") return emit.call(node, event, ...values);
      this.#restoreEmit?.();
      this.logRejection();
      try {
        return emit.call(node, event, ...values);
      } catch (failure) {
        crashes.write(EXCEPTION, failure);
        crashes.end(failure);
        return true;
      }
    });
  }
}
