// How much may be sent at once, as far as the requests so far have shown.

/** How long a limit is remembered that a collector or a link has shown. Either may improve. */
export const REMEMBER_MS = 600_000;

/** The share of its timeout that a request is planned to take at most. */
const SHARE = 0.6;

/** A link that cannot carry this much in time is down, and smaller batches would not help. */
const MIN_BYTES = 1024;

export class LinkSpeed {
  /** How many bytes can be sent in time, even if a request's time were all spent on its bytes. */
  safeBytes = 0;
  readonly #timeout: number;
  #slowUntil = 0;

  constructor(timeout: number) {
    this.#timeout = timeout || Infinity;
  }

  /** The largest body. There is no limit until a request has run out of time. */
  limit(now: number): number {
    return now < this.#slowUntil ? this.safeBytes : Infinity;
  }

  succeeded(bytes: number, ms: number): void {
    const shown = bytes * SHARE * this.#timeout / Math.max(1, ms);
    // A small request is nearly all latency, so a quick one says nothing against a larger size.
    const isSlow = ms > SHARE * this.#timeout;
    this.safeBytes = isSlow
      ? Math.min(this.safeBytes, bytes)
      : Math.max(this.safeBytes, shown || 0);
  }

  /** @param wasTooSlow Whether the collector said so. A proxy may also just hang up after a while. */
  failed(bytes: number, ms: number, wasTooSlow: boolean, now: number): void {
    if (!wasTooSlow && ms < this.#timeout / 2) return;
    // A quarter, because each try costs a whole timeout, and one success lets it grow again.
    this.safeBytes = Math.max(MIN_BYTES, bytes / 4);
    this.#slowUntil = now + REMEMBER_MS;
  }
}
