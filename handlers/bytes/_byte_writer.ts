import { decodeUtf8, encodeUtf8Into } from "../../internal/text/encoding.ts";
import { SLACK, writeAscii, writeIfAscii, writeNumber } from "./_scalars.ts";
import { writeString } from "./_strings.ts";

/**
 * Bytes kept for reuse, eight to a number, which makes them cheap to allocate and to copy. Only NaN
 * could lose bits, and it needs 0x7F or 0xFF after a byte from 0xF0 up, which UTF-8 never has.
 */
export interface Packed {
  readonly words: number[];
  readonly length: number;
}

export function writeWords(view: DataView, at: number, words: number[]): void {
  // There are always two, and most keys need no more.
  view.setFloat64(at, words[0], true);
  view.setFloat64(at + 8 | 0, words[1], true);
  for (let i = 2; i < words.length; i++) view.setFloat64(at + i * 8 | 0, words[i], true);
}

/** Keeps some bytes of text. The eight after them are overwritten. */
export function packBytes(view: DataView, from: number, to: number): Packed {
  view.setFloat64(to, 0);
  const words = [0.5, 0.5]; // fractions, so that every such array is of one kind to the engine
  for (let i = 0; from + i * 8 < to; i++) words[i] = view.getFloat64(from + i * 8, true);
  return { words, length: to - from };
}

const MAX_IDLE_BYTES = 512 * 1024;

/** A buffer that grows, and is reused for record after record. */
export class ByteWriter {
  capacity = 0;
  bytes: Uint8Array;
  view: DataView;
  length = 0;

  constructor(capacity = 4096) {
    this.capacity = capacity;
    this.bytes = new Uint8Array(capacity);
    this.view = new DataView(this.bytes.buffer);
  }

  hasRoom(count: number): boolean {
    return this.length + count + SLACK <= this.capacity;
  }

  reserve(count: number): void {
    if (this.length + count + SLACK > this.capacity) this.#grow(count);
  }

  #grow(count: number): void {
    const kept = this.bytes.subarray(0, this.length);
    this.#allocate(Math.max(this.capacity * 2, this.length + count + SLACK));
    this.bytes.set(kept);
  }

  #allocate(capacity: number): void {
    this.bytes = new Uint8Array(this.capacity = capacity);
    this.view = new DataView(this.bytes.buffer);
  }

  /** Empties the writer. If a huge line has made it grow, it gives that memory back. */
  clear(): void {
    if (this.capacity > MAX_IDLE_BYTES) this.#allocate(4096);
    this.length = 0;
  }

  byte(value: number): void {
    this.reserve(1);
    this.view.setUint8(this.length++, value);
  }

  ascii(text: string): void {
    this.reserve(text.length);
    this.length = writeAscii(this.view, this.length, text);
  }

  /** Writes any text as it is. */
  text(text: string): void {
    this.reserve(3 * text.length);
    const end = text.length < 64 ? writeIfAscii(this.view, this.length, text, false) : 0;
    if (end > 0) this.length = end;
    else if (text !== "") this.length += encodeUtf8Into(text, this.bytes.subarray(this.length));
  }

  /** Writes a text if it is one word of ASCII that `key=value` need not quote, and says if it did. */
  word(text: string): boolean {
    this.reserve(text.length);
    const end = text === "" ? 0 : writeIfAscii(this.view, this.length, text, true);
    if (end > 0) this.length = end;
    return end > 0;
  }

  /** Ends a container whose members began at `start`: its first comma becomes the opening bracket. */
  enclose(start: number, open: number): void {
    this.reserve(2);
    const { view } = this;
    const end = this.length === start ? start + 1 : this.length;
    view.setUint8(start, open);
    view.setUint8(end, open + 2); // `]` and `}` are two codes after `[` and `{`
    this.length = end + 1;
  }

  /** Adds bytes. */
  copy(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** What has been written. It is good only until the next write. */
  written(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }

  number(value: number): void {
    this.reserve(0);
    this.length = writeNumber(this.view, this.length, value);
  }

  /** Writes a JSON string, with its quotes. */
  string(text: string): void {
    const count = `${text}`.length;
    this.reserve(count * 6);
    this.length = writeString(this.view, this.length, text, count);
  }

  packed({ words, length }: Packed): void {
    this.reserve(length);
    writeWords(this.view, this.length, words);
    this.length += length;
  }

  /** Adds the text that another writer holds. Other bytes could change: see {@linkcode Packed}. */
  append(source: ByteWriter): void {
    const { length: count, view: from } = source;
    this.reserve(count);
    const { length: at, view } = this;
    this.length = at + count;
    if (count > 160) return this.bytes.set(source.written(), at);
    from.setFloat64(count, 0); // old bytes past the end could make the last word a NaN
    for (let i = 0; i < count; i += 8) view.setFloat64(at + i, from.getFloat64(i, true), true);
  }

  /** The text of the bytes before `end`. */
  decode(end: number = this.length): string {
    return decodeUtf8(this.bytes.subarray(0, end));
  }

  /** Keeps what was written from an offset on. */
  pack(from: number): Packed {
    this.reserve(0);
    return packBytes(this.view, from, this.length);
  }
}

let packer: ByteWriter | undefined;

/** Some texts' bytes, kept for reuse. `string` is written as a JSON string, and the others as they are. */
export function packText(before: string, string?: string, after = ""): Packed {
  (packer ??= new ByteWriter()).clear();
  packer.text(before);
  if (string !== undefined) packer.string(string);
  packer.text(after);
  return packer.pack(0);
}
