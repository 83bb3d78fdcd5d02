// How long a failing collector may keep a program from ending.
//
// No web-standard API tells that a program has finished. So a shipper with work in hand keeps the
// process alive for `flushTimeout` after the program's last sign of life: a record, or a flush. Only
// the time that it spends waiting in vain for the collector counts.
// Then it lets go: it ends its requests, and waits on a timer that holds nothing. A finished program
// now exits. If that timer rings after all, the program is still running, and the shipper goes on.
import { MAX_TIMER_MS } from "../../../errors/internal.ts";
import { steadyNow } from "../../../internal/time.ts";
import { Alarm } from "../../_alarm.ts";

/** How long a finished program is given to exit, once nothing keeps it alive. */
export const EXIT_MS = 1000;

/** Until when any shipper may be keeping the process alive. */
let delayedUntil = 0;

export class ExitDelay {
  /** Whether it has let go, and has seen no sign of life since. */
  isOver = false;
  readonly #alarm = new Alarm(() => this.#ring());
  readonly #letGo: () => void;
  readonly #timeout: number;
  #span: number;
  #until = 0;
  #countedFrom = 0;
  #wasNeeded = false;
  #keptAt = 0;

  constructor(flushTimeout: number, timeout: number, letGo: () => void) {
    this.#span = flushTimeout;
    this.#timeout = timeout;
    this.#letGo = letGo;
  }

  /**
   * Whether the shippers have only just stopped keeping the process alive. The flush at `beforeExit`
   * must not wait then, or a dead collector would delay the exit by `flushTimeout` a second time.
   */
  isSpent(now: number): boolean {
    return now < delayedUntil + EXIT_MS;
  }

  /** The program is running, or has nothing at stake. */
  renew(now: number): void {
    this.isOver = false;
    this.#until = now + this.#span;
    this.#countedFrom = now;
  }

  /** A timer that holds nothing has rung. */
  resume(now: number): void {
    if (!this.isOver) return;
    // The program has outlived a delay, so from now on a slow request gets all of its time.
    this.#span = Math.max(this.#span, this.#timeout);
    this.renew(now);
    // It may be another shipper that keeps the process alive, and two must not take turns for good.
    if (now < delayedUntil) this.#until = delayedUntil;
  }

  /** The time since `started` does not count, because a request has succeeded or none was needed. */
  credit(started: number, now: number): void {
    this.#until += Math.max(0, now - Math.max(started, this.#countedFrom));
    this.#countedFrom = now;
  }

  /** Holds the process, or stops doing so because there is no work in hand. */
  keep(isNeeded: boolean, now: number): void {
    if (!this.#wasNeeded) this.credit(this.#keptAt, now);
    this.#wasNeeded = isNeeded;
    this.#keptAt = now;
    if (!isNeeded || this.isOver) return this.#alarm.clear();
    delayedUntil = this.#until;
    this.#alarm.set(Math.min(Math.max(0, this.#until - now), MAX_TIMER_MS), true, now);
  }

  /** Lets go now. */
  end(): void {
    this.isOver = true;
    this.#letGo();
  }

  #ring(): void {
    const now = steadyNow();
    if (now < this.#until) this.keep(true, now);
    else this.end();
  }
}
