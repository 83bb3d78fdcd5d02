// Logging a crash, and ending the process after it as the runtime would have, but with a flush.
import { formatError } from "../../../errors/stack/format_error.ts";
import { asError } from "../../../errors/to_error.ts";
import { intercept } from "../../../internal/globals/patch.ts";
import { asLogging } from "../../../internal/record/reporter.ts";
import { mask } from "../../../internal/secrets/mask.ts";
import { peek } from "../../../internal/values/peek.ts";
import { insideOf } from "../../../log/internal.ts";
import type { Logger } from "../../../log/types.ts";
import { Alarm } from "../../_alarm.ts";
import { withoutSecrets } from "../_without_secrets.ts";
import { type Host, onGlobal } from "./_host.ts";
import type { Hooks } from "./_life.ts";

export const EXCEPTION = "uncaught exception";
export const REJECTION = "unhandled rejection";

export class Crashes {
  /** Whether the process would be dead by now. */
  isEnding = false;
  readonly host: Host;
  readonly log: Logger;
  readonly hooks: Hooks;
  /** Never rejects, and has a time limit. */
  readonly flush: () => Promise<void>;
  /** A runtime may announce one failure as both kinds, and a listener may throw it on. */
  readonly #seen = new Set<unknown>();
  /** A process that lives on may fail again with the same value, and must not keep it for good. */
  readonly #forget = new Alarm(() => this.#seen.clear());

  constructor(host: Host, log: Logger, hooks: Hooks, flush: () => Promise<void>) {
    [this.host, this.log, this.hooks, this.flush] = [host, log, hooks, flush];
  }

  /** Gives a crash its one record. */
  write(message: string, thrown: unknown): void {
    if (this.#seen.has(thrown)) return;
    this.#seen.add(thrown);
    this.#forget.set(0, false);
    const { log } = this;
    const inside = insideOf(log)!;
    const error = asError(thrown);
    const { written } = log;
    if (inside.handler) log.fatal(message, error);
    // A log that is closed, silent or filtered must not make a crash invisible.
    if (log.written === written) {
      asLogging(() => console.error(mask(formatError(error), inside.rules.redaction.inText)));
    }
  }

  /** Flushes, and then ends the process or the thread. */
  end(thrown: unknown, code = 1): void {
    if (this.isEnding) return;
    this.isEnding = true;
    const { host } = this;
    // The program runs on during the flush, and must not get to exit with 0.
    const stopKeeping = host.keepExitCode(code);
    const hasParent = host.isThread();
    // After a crash in a listener for `exit`, nothing else runs.
    if (!hasParent) Reflect.set(host.runtime, "exitCode", code);
    const takeRequests = this.hooks.refuseRequests();
    this.flush().then(() => {
      takeRequests();
      if (!hasParent) return host.exit(code);
      stopKeeping();
      this.#throwToParent(thrown);
    });
  }

  /** Only an error that the runtime itself finds uncaught becomes the parent's `error` event. */
  #throwToParent(thrown: unknown): void {
    const error = withoutSecrets(thrown, this.log);
    queueMicrotask(() => {
      this.hooks.remove();
      // They have had their turn.
      this.host.node?.removeAllListeners?.("uncaughtExceptionMonitor");
      this.host.node?.removeAllListeners?.("uncaughtException");
      throw error;
    });
  }
}

/** Logs each crash, and exits with 1 after the first, whoever else listens. */
export function exitOnCrash(crashes: Crashes): void {
  let exiting: Promise<unknown> | undefined;
  crashes.hooks.add(crashes.host.onCrash((thrown, isRejection) => {
    crashes.write(isRejection ? REJECTION : EXCEPTION, thrown);
    exiting ??= crashes.flush().then(() => crashes.host.exit(1));
  }));
}

/** Logs each crash that Deno tells of by a global event. The program lives on if it prevents the default. */
export function watchGlobalCrashes(crashes: Crashes): void {
  for (
    const [type, message, key] of [["error", EXCEPTION, "error"], [
      "unhandledrejection",
      REJECTION,
      "reason",
    ]]
  ) {
    crashes.hooks.add(onGlobal(type, (event) => {
      const thrown = peek(event, key);
      unlessPrevented(event)(() => crashes.end(thrown));
      event.preventDefault(); // or Deno would end the process before the flush
      crashes.write(message, thrown);
    }));
  }
}

/**
 * Starts to count how often an event's default is prevented. The result calls `end` after the event,
 * unless anyone has done so besides the one call that taking a crash needs.
 */
export function unlessPrevented(event: Event): (end: () => void) => void {
  let prevented = Number(event.defaultPrevented);
  intercept(event, ["preventDefault"], (prevent) => (prevented++, prevent()));
  return (end) => {
    // Deno runs microtasks whenever it loads a built-in module, so even in the middle of an event.
    const decide = (): unknown => event.eventPhase ? setTimeout(decide) : prevented > 1 || end();
    queueMicrotask(decide);
  };
}
