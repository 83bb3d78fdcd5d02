// As much of the Protocol Buffers wire format as OTLP's logs need.
import type { ByteWriter } from "../../../bytes/_byte_writer.ts";

/** Wire types. A field's tag is its number times 8, plus one of these. */
export const VARINT = 0;
export const FIXED64 = 1;
const SIZED = 2;
export const FIXED32 = 5;

export function writeTag(writer: ByteWriter, field: number, type: number): void {
  writer.byte(field << 3 | type); // every field here is numbered below 16
}

/** Writes a safe integer. A negative one takes ten bytes, as in an `int64`. */
export function writeVarint(writer: ByteWriter, value: number): void {
  let high = Math.floor(value / 2 ** 32) >>> 0;
  let low = value >>> 0;
  while (high > 0 || low > 127) {
    writer.byte(low & 127 | 128);
    low = (low >>> 7 | high << 25) >>> 0;
    high >>>= 7;
  }
  writer.byte(low);
}

/** Starts a field whose size is not known yet, and returns the offset that `endMessage` needs. */
export function beginMessage(writer: ByteWriter, field: number): number {
  writeTag(writer, field, SIZED);
  writer.byte(0);
  return writer.length;
}

/** Writes the size of a field. One byte was left for it, so a long field is moved to make room. */
export function endMessage(writer: ByteWriter, start: number): void {
  const size = writer.length - start;
  if (size < 128) return void (writer.bytes[start - 1] = size);
  const more = Math.floor((31 - Math.clz32(size)) / 7);
  writer.reserve(more);
  writer.bytes.copyWithin(start + more, start, start + size);
  writer.length = start - 1;
  writeVarint(writer, size);
  writer.length += size;
}

export function writeStringField(writer: ByteWriter, field: number, text: string): void {
  const start = beginMessage(writer, field);
  writer.text(text);
  endMessage(writer, start);
}

/** A message's numbers and sized fields, by field number, as far as it can be read. */
export function readMessage(bytes: Uint8Array): Map<number, number | Uint8Array> {
  const fields = new Map<number, number | Uint8Array>();
  let at = 0;
  function varint(): number {
    let value = 0;
    for (let scale = 1; at < bytes.length; scale *= 128) {
      value += (bytes[at] & 127) * scale;
      if (bytes[at++] < 128) break;
    }
    return value;
  }
  while (at < bytes.length) {
    const tag = varint();
    const type = tag & 7;
    if (type === VARINT) fields.set(tag >> 3, varint());
    else if (type === SIZED) {
      const size = varint();
      fields.set(tag >> 3, bytes.subarray(at, at += size));
    } else if (type === FIXED64 || type === FIXED32) at += type === FIXED64 ? 8 : 4;
    else break;
  }
  return fields;
}
