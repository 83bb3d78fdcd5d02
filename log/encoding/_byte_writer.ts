import { SLACK, writeAscii, writeNumber, writeString } from "./_scalars.ts";

/**
 * Bytes kept for reuse, eight to a number, which makes them cheap to allocate and to copy. Only NaN
 * could lose bits, and it needs a byte of 0x7F or 0xFF: we escape one, and UTF-8 lacks the other.
 */
export interface Packed {
  readonly words: number[];
  readonly length: number;
}

export function writePacked(view: DataView, at: number, { words, length }: Packed): number {
  for (let i = 0; i < words.length; i++) view.setFloat64(at + i * 8, words[i], true);
  return at + length;
}

let decoder: TextDecoder | undefined;

/** A buffer that grows, and is reused for record after record. */
export class ByteWriter {
  capacity = 4096;
  bytes: Uint8Array = new Uint8Array(this.capacity);
  view: DataView = new DataView(this.bytes.buffer);
  length = 0;

  reserve(count: number): void {
    if (this.length + count + SLACK > this.capacity) this.#grow(count);
  }

  #grow(count: number): void {
    this.capacity = Math.max(this.capacity * 2, this.length + count + SLACK);
    const bytes = new Uint8Array(this.capacity);
    bytes.set(this.bytes.subarray(0, this.length));
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }

  byte(value: number): void {
    this.reserve(1);
    this.view.setUint8(this.length++, value);
  }

  ascii(text: string): void {
    this.reserve(text.length);
    this.length = writeAscii(this.view, this.length, text);
  }

  number(value: number): void {
    this.reserve(0);
    this.length = writeNumber(this.view, this.length, value);
  }

  string(text: string): void {
    const count = `${text}`.length;
    this.reserve(count * 6);
    this.length = writeString(this.view, this.length, text, count);
  }

  packed(packed: Packed): void {
    this.reserve(packed.length);
    this.length = writePacked(this.view, this.length, packed);
  }

  /** Adds what another writer holds. */
  append(source: ByteWriter): void {
    const { length: count, view: from } = source;
    this.reserve(count);
    const { length: start, view } = this;
    this.length = start + count;
    // `set` needs a subarray, which costs more than a loop over a typical line.
    if (count > 400) return this.bytes.set(source.bytes.subarray(0, count), start);
    from.setFloat64(count, 0); // old bytes past the end could make the last word a NaN
    for (let i = 0; i < count; i += 8) view.setFloat64(start + i, from.getFloat64(i, true), true);
  }

  /** The text of the bytes before `end`. */
  decode(end: number = this.length): string {
    return (decoder ??= new TextDecoder()).decode(this.bytes.subarray(0, end));
  }

  /** Keeps what was written from an offset on. */
  pack(from: number): Packed {
    this.reserve(0);
    this.view.setFloat64(this.length, 0);
    const words = [];
    for (let at = from; at < this.length; at += 8) words.push(this.view.getFloat64(at, true));
    return { words, length: this.length - from };
  }

  /**
   * Takes back the end of the string that starts at `start`: its quote, and what passes `limit`.
   */
  reopenString(start: number, limit: number): void {
    const { bytes } = this;
    const end = Math.min(limit, this.length - 1);
    let at = start + 1;
    for (;;) {
      const first = bytes[at];
      const size = first === 0x5c
        ? bytes[at + 1] === 0x75 ? 6 : 2
        : first < 0x80
        ? 1
        : first < 0xe0
        ? 2
        : first < 0xf0
        ? 3
        : 4;
      if (at + size > end) break;
      at += size;
    }
    this.length = at;
  }
}
