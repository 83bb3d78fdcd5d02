import type { Item } from "./_transport.ts";

/** The records that wait to be sent, oldest first. */
export class Queue<Data> {
  bytes = 0;
  #items: Item<Data>[] = [];
  /** Where the first one is. Shifting a long array for each batch would take quadratic time. */
  #head = 0;

  get length(): number {
    return this.#items.length - this.#head;
  }

  get first(): Item<Data> | undefined {
    return this.#items[this.#head];
  }

  push(item: Item<Data>): void {
    this.#items.push(item);
    this.bytes += item.bytes;
  }

  /** Takes as many as fit the limits, and at least one if there is any. */
  take(maxCount: number, maxBytes: number): Item<Data>[] {
    const items = this.#items;
    let end = this.#head;
    let bytes = 0;
    while (end < items.length && end - this.#head < maxCount) {
      if (end > this.#head && bytes + items[end].bytes > maxBytes) break;
      bytes += items[end++].bytes;
    }
    const batch = items.slice(this.#head, end);
    (items as unknown[]).fill(undefined, this.#head, end);
    this.bytes -= bytes;
    this.#head = end;
    if (end * 2 >= items.length) {
      this.#items = items.slice(end);
      this.#head = 0;
    }
    return batch;
  }

  putBack(batch: Item<Data>[]): void {
    this.#items = [...batch, ...this.#items.slice(this.#head)];
    this.#head = 0;
    for (const { bytes } of batch) this.bytes += bytes;
  }
}
