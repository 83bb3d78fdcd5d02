// A collector's run of failures, and when it may be tried again.
import { fullMessage } from "../../../errors/chain/full_message.ts";
import { backoffAfter } from "../../../errors/flow/retry_options.ts";
import { peek } from "../../../internal/values/peek.ts";
import type { Item } from "../_transport.ts";
import type { Settings } from "../options.ts";

/** Under `failover`, a record goes to the next handler after so many attempts, or so long. */
const SPARE_ATTEMPTS = 5;
export const SPARE_AFTER_MS = 4000;

/** The longest `Retry-After` that is obeyed, unless the user sets another. */
const MAX_PAUSE_MS = 3_600_000;

/** The longest backoff while a flush waits, which has little time. */
const HURRIED_MS = 1000;

/** The first and the longest wait for a collector that refuses everything. A person must mend that. */
const REFUSED_MS = { delay: 1000, maxDelay: 30_000 };

export class Outage {
  /** The last failure, or `undefined` while the collector is well. */
  reason: string | undefined;
  /** Until when the collector has asked to be left alone. */
  pausedUntil = 0;
  /** Whether the collector answers, but takes no record. */
  isRefusing = false;
  readonly #retry: Settings["retry"];
  #since = 0;
  #failures = 0;
  #failedAt = 0;
  #retryAt = 0;
  #hurriedAt = 0;

  constructor(retry: Settings["retry"]) {
    this.#retry = retry;
  }

  /** When the next request may start. */
  nextTry(isHurried = false): number {
    return Math.max(this.pausedUntil, isHurried ? this.#hurriedAt : this.#retryAt);
  }

  /** Whether it is more than a hiccup, such as one stale connection. */
  get isNews(): boolean {
    return this.nextTry() - this.#since >= 1000 ||
      this.#failures > 3 && this.#retry.attempts === undefined;
  }

  /** Notes a failure that may be retried. Returns why the batch is given up, if it is. */
  failed(batch: Item<unknown>[], error: unknown, started: number, now: number): string | undefined {
    if (this.reason === undefined) this.#since = started;
    this.reason = fullMessage(error);
    this.isRefusing = false;
    this.#count(started, now);
    for (const item of batch) item.failures++;

    const { failures } = batch[0];
    const isSpared = batch.every(({ reporter }) => reporter.hasSpare);
    const { attempts = isSpared ? SPARE_ATTEMPTS : undefined, maxRetryAfter, delay } = this.#retry;
    const asked = this.#pauseFor(error, now);
    this.#retryAt = this.#hurriedAt = now;
    if (failures >= (attempts ?? Infinity) || asked > (maxRetryAfter ?? Infinity)) {
      return `failed after ${failures} attempt${failures === 1 ? "" : "s"}: ${this.reason}`;
    }
    try {
      const wait = backoffAfter(error, attempts ? failures : this.#failures, this.#retry);
      this.#retryAt += wait;
      // Counted attempts are not used up faster for a flush.
      this.#hurriedAt += attempts ? wait : Math.min(wait, Math.max(HURRIED_MS, delay!));
    } catch (failure) {
      return `${fullMessage(failure)}; ${this.reason}`;
    }
    return undefined;
  }

  /** Notes an answer that every batch would get, such as that to a wrong key. */
  refused(error: unknown, started: number, now: number): void {
    if (!this.isRefusing) this.#failures = 0;
    if (this.reason === undefined) this.#since = now;
    this.isRefusing = true;
    this.reason = fullMessage(error);
    this.#count(started, now);
    this.#pauseFor(error, now);
    const { jitter } = this.#retry;
    this.#retryAt = now + backoffAfter(error, this.#failures, { ...REFUSED_MS, jitter });
    this.#hurriedAt = Math.min(this.#retryAt, now + HURRIED_MS);
  }

  /** Leaves a gap before the next request. */
  restUntil(time: number): void {
    this.#retryAt = Math.max(this.#retryAt, time);
  }

  /** The collector has answered. A pause that it has asked for still holds. */
  end(): void {
    this.reason = undefined;
    this.isRefusing = false;
    this.#failures = this.#retryAt = this.#hurriedAt = 0;
  }

  /** Requests that were under way together count as one failure, or the wait would leap. */
  #count(started: number, now: number): void {
    if (this.#failures > 0 && started < this.#failedAt) return;
    this.#failures++;
    this.#failedAt = now;
  }

  /** Obeys a `Retry-After`, and returns how long it asked for. */
  #pauseFor(error: unknown, now: number): number {
    const asked = peek(error, "retryAfter") as number | undefined ?? 0;
    const longest = this.#retry.maxRetryAfter ?? MAX_PAUSE_MS;
    // The clock's whole milliseconds could make the wait a little too short.
    if (asked > 0) this.pausedUntil = now + Math.min(asked, longest) + 1;
    return asked;
  }
}
