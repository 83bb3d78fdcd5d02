// Which records go into the next request.
import { is } from "../../../errors/chain/is.ts";
import { BAD_RECORD, type Item, type Prepared, TOO_LARGE, type Transport } from "../_transport.ts";
import type { Queue } from "./_queue.ts";
import type { Settings } from "./_settings.ts";

/** How long a size that the collector refused is remembered. Its limit may be raised. */
const REMEMBER_MS = 600_000;

/** After so many refusals with no success between them, no single record is to blame. */
const MAX_REFUSALS = 32;

export class Batcher<Data> {
  readonly #transport: Transport<Data>;
  readonly #settings: Settings;
  /** The serials at which the next batches must end, the nearest last. */
  readonly #ends: number[] = [];
  /** Half of the smallest body that was too large. */
  #learned = { bytes: Infinity, until: 0 };
  /** What the last body had besides its records. */
  #envelope = 0;
  #refusals = 0;

  constructor(transport: Transport<Data>, settings: Settings) {
    this.#transport = transport;
    this.#settings = settings;
  }

  /** Takes the next batch from a queue that is not empty. If it cannot be encoded, `send` throws. */
  take(queue: Queue<Data>, now: number): { batch: Item<Data>[]; request: Prepared } {
    while (this.#ends.at(-1)! < queue.first!.serial) this.#ends.pop();
    const end = this.#ends.at(-1);
    const { batchSize, batchBytes } = this.#settings;
    const learned = now < this.#learned.until ? this.#learned.bytes : Infinity;
    // One half of a batch's records may be somewhat more than half of its bytes.
    const limit = Math.min(batchBytes, end === undefined ? learned : learned * 1.5);
    let batch = queue.peek(batchSize, limit - (end === undefined ? this.#envelope : 0), end);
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

  /** Makes a batch go again as it is, without the records that have come since. */
  repeat(batch: Item<Data>[]): void {
    const { serial } = batch.at(-1)!;
    if (serial < (this.#ends.at(-1) ?? Infinity)) this.#ends.push(serial);
  }

  /** Makes a refused batch go again in halves, if that can help. Says whether it can. */
  split(batch: Item<Data>[], bytes: number, error: unknown, now: number): boolean {
    if (batch.length === 1) return false;
    if (is(error, TOO_LARGE)) {
      const known = now < this.#learned.until ? this.#learned.bytes : Infinity;
      this.#learned = { bytes: Math.min(known, Math.ceil(bytes / 2)), until: now + REMEMBER_MS };
    } else if (!is(error, BAD_RECORD) || ++this.#refusals > MAX_REFUSALS) return false;
    this.repeat(batch);
    this.repeat(batch.slice(0, Math.ceil(batch.length / 2)));
    return true;
  }

  succeeded(): void {
    this.#refusals = 0;
  }

  #prepare(batch: Item<Data>[]): Prepared {
    try {
      return this.#transport.prepare(batch);
    } catch (error) {
      return { bytes: 0, send: () => Promise.reject(error) };
    }
  }
}
