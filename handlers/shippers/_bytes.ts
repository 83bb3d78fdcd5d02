// For the protocols that queue each record as the bytes that it will have in a batch.
import type { LogRecord } from "../../log/types.ts";
import { ByteWriter } from "../bytes/_byte_writer.ts";
import { type Encode, giveBack, takeWriter } from "../bytes/_writers.ts";
import type { Item, Queued } from "./_transport.ts";

/** Records share a buffer of this size, which is freed when the last of them has been sent. */
const SLAB_BYTES = 64 * 1024;

/** Where a record's bytes are. */
export interface Stored {
  slab: ByteWriter;
  start: number;
}

/**
 * A transport's `encode`. Records are stored with a comma after each, if they go into a JSON array,
 * so that a run of them is copied into a body in one step.
 */
export function asBytes(
  encode: Encode,
  groupOf?: (record: LogRecord) => string,
): (record: LogRecord) => Queued<Stored> {
  let slab: ByteWriter | undefined;
  return (record) => {
    const writer = takeWriter();
    try {
      encode(writer, record);
      const { length: bytes } = writer;
      if (groupOf) writer.byte(0x2c);
      if (!slab?.hasRoom(bytes + 65)) slab = new ByteWriter(Math.max(SLAB_BYTES, bytes + 256));
      const data = { slab: slab!, start: slab!.length };
      slab!.append(writer);
      return { data, group: groupOf?.(record) ?? "", bytes };
    } finally {
      giveBack(writer);
    }
  };
}

/** Adds records to a body. `gap` is the size of the comma that was stored after each. */
function copyInto(body: ByteWriter, items: Item<Stored>[], gap: number): void {
  for (let i = 0; i < items.length;) {
    const { slab, start } = items[i].data;
    let end = start;
    for (; items[i]?.data.slab === slab && items[i].data.start === end; i++) {
      end += items[i].bytes + gap;
    }
    body.copy(slab.bytes.subarray(start, end));
  }
}

function bodyFor(batch: Item<Stored>[]): ByteWriter {
  return new ByteWriter(batch.reduce((sum, { bytes }) => sum + bytes + 1, 1024));
}

/** A batch's records, one after another. */
export function joined(batch: Item<Stored>[]): Uint8Array {
  const body = bodyFor(batch);
  copyInto(body, batch, 0);
  return body.written();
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
  const groups = new Map<string, Item<Stored>[]>();
  for (const item of batch) groups.get(item.group)?.push(item) ?? groups.set(item.group, [item]);
  const body = bodyFor(batch);
  body.text(start);
  for (const [group, items] of groups) {
    body.text(startOf(group));
    copyInto(body, items, 1);
    body.length--; // the last comma
    body.ascii("]},");
  }
  body.length--;
  body.ascii(end);
  return body.written();
}
