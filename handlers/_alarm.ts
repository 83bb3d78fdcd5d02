import { steadyNow } from "../internal/time.ts";

/**
 * A timer up to this long keeps the process alive, so that a script that simply ends still delivers
 * its records. A longer one would hold up the exit of a program that is idle.
 */
const MAX_HOLDING_MS = 1000;

/** How late a timer must be before it is taken for dead. */
const GRACE_MS = 1000;

/** One timer, which runs only while records wait for it. */
export class Alarm {
  readonly #ring: () => void;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #due = 0;

  constructor(ring: () => void) {
    this.#ring = ring;
  }

  /** False while a timer is set that cannot be kept from holding the process, as on an older Deno. */
  get canLetGo(): boolean {
    return typeof this.#timer !== "number";
  }

  /**
   * Rings after `ms`, unless it is set to ring sooner.
   *
   * @param holds Whether the timer keeps the process alive.
   */
  set(ms: number, holds: boolean = ms <= MAX_HOLDING_MS, now: number = steadyNow()): void {
    if (this.#timer !== undefined) {
      // On Workers, a timer dies with the request that set it.
      if (now > this.#due + GRACE_MS) ms = 0;
      else if (this.#due <= now + ms) return;
      this.clear();
    }
    try {
      this.#due = now + ms;
      this.#timer = setTimeout(() => {
        this.#timer = undefined;
        this.#ring();
      }, ms);
      if (!holds) (this.#timer as { unref?(): void }).unref?.();
    } catch {
      // Workers allow no timer at module scope. The next record, or a flush, takes over.
    }
  }

  clear(): void {
    if (this.#timer !== undefined) clearTimeout(this.#timer);
    this.#timer = undefined;
  }
}
