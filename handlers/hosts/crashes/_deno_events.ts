// Deno first tells of a crash by the global events `error` and `unhandledrejection`, and emits
// those of `process` from them. A program lives on if it calls `preventDefault()`.
import { intercept, patch } from "../../../internal/delivery/patches.ts";
import { peek } from "../../../internal/values/peek.ts";
import { EXCEPTION, REJECTION } from "./_crash_log.ts";
import type { Crashes } from "./_crashes.ts";

export class DenoEvents {
  readonly #crashes: Crashes;
  /** The last `error` event, and how often its default has been prevented. */
  #error: { event: Event; prevented: number } | undefined;
  /** The `unhandledrejection` event under way. */
  #rejection: Event | undefined;
  #restoreEmit: (() => void) | undefined;

  constructor(crashes: Crashes) {
    this.#crashes = crashes;
    crashes.listeners.addGlobal("error", (event) => {
      // Deno prevents it too when `setup` takes a crash, so the flag alone will not tell who did.
      const error = this.#error = { event, prevented: Number(event.defaultPrevented) };
      intercept(event, ["preventDefault"], (prevent) => (error.prevented++, prevent()));
    });
    crashes.listeners.addGlobal("unhandledrejection", (event) => {
      this.#rejection = event;
      this.#wrapEmit();
      queueMicrotask(() => {
        this.#rejection = undefined;
        this.#restoreEmit?.();
      });
    });
  }

  /** Calls `end`, unless the program prevents the default of the `error` event under way. */
  unlessPrevented(end: () => void): void {
    const error = this.#error;
    if (!error?.event.eventPhase) return end();
    // Deno runs microtasks whenever it loads a built-in module, so even in the middle of an event.
    const decide = (): unknown =>
      error.event.eventPhase ? setTimeout(decide) : error.prevented > 1 || end();
    queueMicrotask(decide);
  }

  /** Logs the rejection under way by its own reason, which Deno may wrap. False if there is none. */
  logRejection(): boolean {
    const event = this.#rejection;
    if (event) this.#crashes.crashLog.write(REJECTION, peek(event, "reason"));
    return event !== undefined;
  }

  /**
   * For the one call that gives a rejection to the program's listeners. If one of them threw, Deno
   * would print that and end at once, with no event.
   */
  #wrapEmit(): void {
    const { host, crashLog, ending } = this.#crashes;
    const { emit } = host;
    if (this.#restoreEmit || !emit || host.listenerCount("unhandledRejection") === 0) return;
    this.#restoreEmit = () => {
      this.#restoreEmit = undefined;
      restore();
    };
    const restore = patch(host, "emit", (event: string, ...values: unknown[]) => {
      if (event !== "unhandledRejection") return emit.call(host, event, ...values);
      this.#restoreEmit?.();
      this.logRejection();
      try {
        return emit.call(host, event, ...values);
      } catch (failure) {
        crashLog.write(EXCEPTION, failure);
        ending.begin(failure);
        return true;
      }
    });
  }
}
