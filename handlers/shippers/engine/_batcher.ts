// Which records go into the next request, and how many requests there may be.
import { is } from "../../../errors/chain/is.ts";
import {
  BAD_CONTENT,
  BAD_RECORD,
  type Item,
  type Prepared,
  TOO_LARGE,
  TOO_SLOW,
  type Transport,
} from "../_transport.ts";
import type { Settings } from "../options.ts";
import type { Queue } from "./_queue.ts";

/** Without a spool, the search for bad records gives up after so many refusals in a row. */
const MAX_REFUSALS = 32;

/**
 * What follows a failure that is not retried. The batch goes again in parts; or it is itself bad; or
 * the collector, as far as can be told, refuses every record.
 */
type Verdict = "in parts" | "bad" | "refuses all";

export class Batcher<Data> {
  readonly speed: LinkSpeed;
  readonly #transport: Transport<Data>;
  readonly #settings: Settings;
  readonly #queue: Queue<Data>;
  /** The serials at which the next batches must end, the nearest last. */
  readonly #ends: number[] = [];
  /** Half of the smallest body that was too large. */
  #learned = { bytes: Infinity, until: 0 };
  /** Until when a batch does not grow past `batchSize`, because a larger one was refused. */
  #noGrowthUntil = 0;
  /** What the last body had besides its records. */
  #envelope = 0;
  /** Whether the last answer was a success. */
  #isWell = false;
  #search: BadRecordSearch<Data> | undefined;
  /** Up to this serial, a search has shown that it is records that are bad, and not the collector. */
  #triedThrough = 0;
  #refusals = 0;

  constructor(transport: Transport<Data>, settings: Settings, queue: Queue<Data>) {
    this.#transport = transport;
    this.#settings = settings;
    this.#queue = queue;
    this.speed = new LinkSpeed(settings.timeout);
  }

  /** Whether another request may start, beside those that are under way. */
  hasRoomBeside(requests: number): boolean {
    if (requests === 0) return true;
    if (!this.#isWell || requests >= (this.#transport.concurrency ?? 1)) return false;
    if (this.#transport.isOneByOne) return true;
    // Requests can overtake each other, so there are several only when one cannot keep up.
    const { batchBytes } = this.#settings;
    return this.#queue.bytes >= batchBytes && (requests + 1) * batchBytes <= this.speed.safeBytes &&
      this.#queue.first!.serial > this.#triedThrough;
  }

  /** Takes the next batch from a queue that is not empty. If it cannot be encoded, `send` throws. */
  take(now: number): { batch: Item<Data>[]; request: Prepared } {
    const queue = this.#queue;
    const next = this.#search?.next;
    const alone = next ? queue.extract((item) => item === next) : [];
    if (alone.length > 0) return { batch: alone, request: this.#prepare(alone) };
    this.#search = undefined;

    while (this.#ends.at(-1)! < queue.first!.serial) this.#ends.pop();
    const end = this.#ends.at(-1);
    const { batchSize, batchBytes, batchesGrow } = this.#settings;
    const learned = now < this.#learned.until ? this.#learned.bytes : Infinity;
    // One half of a batch's records may be somewhat more than half of its bytes.
    const limit = Math.min(batchBytes, this.speed.limit(now), learned * (end ? 1.5 : 1));
    const room = limit - (end === undefined ? this.#envelope : 0);
    let batch = queue.peek(batchSize, room, end);
    if (batchesGrow && batch.length === batchSize && now >= this.#noGrowthUntil) {
      const grown = queue.peek(Infinity, Math.min(room, this.speed.safeBytes), end);
      if (grown.length > batch.length) batch = grown;
    }
    let request = this.#prepare(batch);
    while (request.bytes > limit && batch.length > 1) {
      batch = batch.slice(0, Math.floor(batch.length * limit / request.bytes) || 1);
      request = this.#prepare(batch);
    }
    const recordBytes = queue.bytes;
    queue.shift(batch.length);
    this.#envelope = Math.max(0, request.bytes - (recordBytes - queue.bytes));
    return { batch, request };
  }

  /** Notes a success. Returns the records that it shows to be bad, and takes them from the queue. */
  succeeded(batch: Item<Data>[], bytes: number, ms: number): Item<Data>[] {
    this.#isWell = true;
    this.#refusals = 0;
    this.speed.succeeded(bytes, ms);
    const search = this.#search;
    if (!search?.isAbout(batch)) return [];
    this.#search = undefined;
    this.#endAt(this.#triedThrough = search.lastSerial);
    return this.#queue.extract((item) => search.suspects.includes(item));
  }

  /** Notes a failure that is retried. The batch goes again without the records that have come since. */
  failed(batch: Item<Data>[], bytes: number, ms: number, error: unknown, now: number): void {
    this.#isWell = false;
    this.speed.failed(bytes, ms, is(error, TOO_SLOW), now);
    if (this.#search) this.#search = undefined;
    else this.#endAt(batch.at(-1)!.serial);
  }

  /** Notes a failure that is not retried, and prepares the parts if they can help. */
  judge(batch: Item<Data>[], bytes: number, error: unknown, now: number): Verdict {
    this.#isWell = false;
    if (is(error, BAD_RECORD)) return this.#narrowDown(batch);
    this.#search = undefined;
    if (is(error, TOO_LARGE)) {
      if (batch.length === 1) return "bad";
      const known = now < this.#learned.until ? this.#learned.bytes : Infinity;
      this.#learned = { bytes: Math.min(known, Math.ceil(bytes / 2)), until: now + REMEMBER_MS };
      return this.#halve(batch);
    }
    if (!is(error, BAD_CONTENT)) return "refuses all";
    if (batch.length <= this.#settings.batchSize || !this.#transport.mayLimitCount) return "bad";
    this.#noGrowthUntil = now + REMEMBER_MS;
    return "in parts";
  }

  /** Ends a search in which every record was refused, and takes its batch from the queue. */
  giveUp(): Item<Data>[] {
    const last = this.#search?.lastSerial ?? 0;
    this.#search = undefined;
    return last ? this.#queue.extract(({ serial }) => serial <= last) : [];
  }

  /** Takes the next step in the search for the records that made the collector refuse a batch. */
  #narrowDown(batch: Item<Data>[]): Verdict {
    const { hasSpool } = this.#settings;
    if (this.#search) {
      // Any other request was under way before the search began.
      if (this.#search.isAbout(batch)) this.#search.refused();
    } else if (batch[0].serial <= this.#triedThrough) {
      const isEnough = !hasSpool && ++this.#refusals > MAX_REFUSALS;
      return batch.length === 1 || isEnough ? "bad" : this.#halve(batch);
    } else {
      const { first, last } = this.#queue;
      this.#search = new BadRecordSearch(batch, hasSpool && first ? [first, last!] : []);
    }
    return this.#search.next ? "in parts" : "refuses all";
  }

  #halve(batch: Item<Data>[]): Verdict {
    this.#endAt(batch.at(-1)!.serial);
    this.#endAt(batch[Math.ceil(batch.length / 2) - 1].serial);
    return "in parts";
  }

  #endAt(serial: number): void {
    if (serial < (this.#ends.at(-1) ?? Infinity)) this.#ends.push(serial);
  }

  #prepare(batch: Item<Data>[]): Prepared {
    try {
      return this.#transport.prepare(batch);
    } catch (error) {
      return { bytes: 0, send: () => Promise.reject(error) };
    }
  }
}

// A batch was refused for what is in it. Either some of its records are bad, or the collector refuses
// everything, and halving the batch would cost a request for each record. So a few records are sent
// alone first. One that is accepted shows that the collector is well.

/** So many of the oldest are tried first, because that keeps the records in order. */
const IN_ORDER = 3;

class BadRecordSearch<Data> {
  /** The serial of the refused batch's last record. */
  readonly lastSerial: number;
  /** The records that were refused alone. They stay in the queue until another is accepted. */
  readonly suspects: Item<Data>[] = [];
  readonly #untried: Item<Data>[];

  /** @param others Records outside the batch, which may be all bad, to try as well. */
  constructor(batch: Item<Data>[], others: Item<Data>[]) {
    this.lastSerial = batch.at(-1)!.serial;
    const spread = [batch[batch.length >> 1], batch.at(-1)!, ...others];
    this.#untried = [...new Set([...batch.slice(0, IN_ORDER), ...spread])];
    if (batch.length === 1) this.refused();
  }

  /** The record to send next, or undefined if all were refused. */
  get next(): Item<Data> | undefined {
    return this.#untried[0];
  }

  isAbout(batch: Item<Data>[]): boolean {
    return batch.length === 1 && batch[0] === this.next;
  }

  refused(): void {
    this.suspects.push(this.#untried.shift()!);
  }
}

// How much may be sent at once, as far as the requests so far have shown.

/** How long a limit is remembered that a collector or a link has shown. Either may improve. */
const REMEMBER_MS = 600_000;

/** The share of its timeout that a request is planned to take at most. */
const SHARE = 0.6;

/** A link that cannot carry this much in time is down, and smaller batches would not help. */
const MIN_BYTES = 1024;

class LinkSpeed {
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
