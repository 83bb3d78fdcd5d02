// For the protocols that queue each record as the bytes that it will have in a batch.
import type { LogRecord } from "../../log/types.ts";
import { ByteWriter } from "../bytes/_byte_writer.ts";
import type { JsonWriter } from "../bytes/_json_writer.ts";
import { giveBack, takeWriter } from "../bytes/_writers.ts";
import type { Item, Queued, Stamp } from "./_transport.ts";

/** Records share a buffer of this size, which is freed when the last of them has been sent. */
const SLAB_BYTES = 64 * 1024;

/** Where a record's bytes are. */
export interface Stored {
  slab: ByteWriter;
  start: number;
}

/** Writes a record into a writer. */
type EncodeStamped = (writer: JsonWriter, record: LogRecord, stamp: Stamp) => void;

interface Layout {
  groupOf?(record: LogRecord, stamp: Stamp): string;
  /**
   * `"list"` is for records that go into a JSON array. Each is stored with a comma after it, so that
   * a run of them is copied into a body in one step. `"binary"` is for those that are not text.
   */
  form?: "list" | "binary";
}

/** A transport's `encode`. */
export function asBytes(
  encode: EncodeStamped,
  { groupOf, form }: Layout = {},
): (record: LogRecord, stamp: Stamp) => Queued<Stored> {
  let slab: ByteWriter | undefined;
  return (record, stamp) => {
    const writer = takeWriter();
    try {
      encode(writer, record, stamp);
      const { length: bytes } = writer;
      if (form === "list") writer.byte(0x2c);
      if (!slab?.hasRoom(bytes + 1)) slab = new ByteWriter(Math.max(SLAB_BYTES, bytes + 256));
      const data = { slab: slab!, start: slab!.length };
      if (form === "binary") slab!.copy(writer.written());
      else slab!.append(writer);
      return { data, group: groupOf?.(record, stamp) ?? "", bytes };
    } finally {
      giveBack(writer);
    }
  };
}

/** Adds records to a body. `gap` is the size of the comma that was stored after each. */
export function copyInto(body: ByteWriter, items: Item<Stored>[], gap: number): void {
  for (let i = 0; i < items.length;) {
    const { slab, start } = items[i].data;
    let end = start;
    for (; items[i]?.data.slab === slab && items[i].data.start === end; i++) {
      end += items[i].bytes + gap;
    }
    body.copy(slab.bytes.subarray(start, end));
  }
}

export function bodyFor(batch: Item<Stored>[]): ByteWriter {
  return new ByteWriter(batch.reduce((sum, { bytes }) => sum + bytes + 1, 1024));
}

/** A batch's records, one after another. */
export function joinBytes(batch: Item<Stored>[]): Uint8Array {
  const body = bodyFor(batch);
  copyInto(body, batch, 0);
  return body.written();
}

export function groupsOf(batch: Item<Stored>[]): Map<string, Item<Stored>[]> {
  const groups = new Map<string, Item<Stored>[]>();
  for (const item of batch) groups.get(item.group)?.push(item) ?? groups.set(item.group, [item]);
  return groups;
}

/**
 * A JSON body with an array of groups, each an object that ends in an array of its records.
 *
 * @param start The text before the first group.
 * @param startOf The text before a group's first record.
 */
export function grouped(
  batch: Item<Stored>[],
  start: string,
  startOf: (group: string) => string,
  end: string,
): Uint8Array {
  const body = bodyFor(batch);
  body.text(start);
  for (const [group, items] of groupsOf(batch)) {
    body.text(startOf(group));
    copyInto(body, items, 1);
    body.length--; // the last comma
    body.ascii("]},");
  }
  body.length--;
  body.ascii(end);
  return body.written();
}

// The nanoseconds within a millisecond, by which Loki tells records apart that are otherwise alike.

/** A stamp as nanoseconds within a millisecond. One from a spool may be another protocol's. */
export function nanosOf(stamp: Stamp): number {
  return typeof stamp === "number" ? Math.abs(Math.trunc(stamp)) % 1_000_000 : 0;
}

/** Sets the last digits of a time that was written with six zeros, and ends before `end`. */
export function setNanos({ bytes }: ByteWriter, end: number, nanos: number): void {
  for (; nanos > 0; nanos = nanos / 10 | 0) bytes[--end] = 0x30 + nanos % 10;
}
