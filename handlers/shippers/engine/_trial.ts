// A batch was refused for what is in it. Either some of its records are bad, or the collector refuses
// everything, and halving the batch would cost a request for each record. So a few records are sent
// alone first. One that is accepted shows that the collector is well.
import type { Item } from "../_transport.ts";

/** So many of the oldest are tried first, because that keeps the records in order. */
const IN_ORDER = 3;

export class BadRecordSearch<Data> {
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
