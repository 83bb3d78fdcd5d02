// JSON's scalars, straight into a reused buffer. Joining strings and encoding the result is slower,
// because each piece is allocated, then flattened, then read again.
import { escapeCode, isUnsafe } from "./_unsafe.ts";

/**
 * Bytes kept for reuse, eight to a number, which makes them cheap to allocate and to copy. Only NaN
 * could lose bits, and it needs a byte of 0x7F or 0xFF: we escape one, and UTF-8 lacks the other.
 */
export interface Packed {
  readonly words: number[];
  readonly length: number;
}

const QUOTE = 0x22;
const BACKSLASH = 0x5c;

/** Room that `reserve` adds, for punctuation and for writes of a whole word. */
const SLACK = 32;

/** From this length on, the fixed cost of `encodeInto` is less than that of a loop. */
const LONG_TEXT = 64;

let encoder: TextEncoder | undefined;
let decoder: TextDecoder | undefined;
let scratch: Uint8Array | undefined;
let scratchView: DataView;

export function decode(bytes: Uint8Array, length: number): string {
  return (decoder ??= new TextDecoder()).decode(bytes.subarray(0, length));
}

export class ByteWriter {
  bytes: Uint8Array = new Uint8Array(4096);
  view: DataView = new DataView(this.bytes.buffer);
  length = 0;

  reserve(count: number): void {
    if (this.length + count + SLACK > this.bytes.length) this.#grow(count);
  }

  #grow(count: number): void {
    const bytes = new Uint8Array(Math.max(this.bytes.length * 2, this.length + count + SLACK));
    bytes.set(this.bytes.subarray(0, this.length));
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.length++] = value;
  }

  /** Writes text that is known to be ASCII and to need no escapes. */
  ascii(text: string): void {
    this.reserve(text.length);
    const { bytes, length } = this;
    for (let i = 0; i < text.length; i++) bytes[length + i] = text.charCodeAt(i);
    this.length = length + text.length;
  }

  /** Keeps what was written from an offset on. */
  pack(from: number): Packed {
    this.reserve(0);
    this.view.setFloat64(this.length, 0);
    const words = [];
    for (let at = from; at < this.length; at += 8) words.push(this.view.getFloat64(at, true));
    return { words, length: this.length - from };
  }

  packed({ words, length }: Packed): void {
    this.reserve(length);
    const { view, length: start } = this;
    for (let i = 0; i < words.length; i++) view.setFloat64(start + i * 8, words[i], true);
    this.length = start + length;
  }

  /** Writes a finite number. */
  number(value: number): void {
    // Most logged numbers are counts, whose digits need no string.
    if ((value | 0) !== value || value < 0) return this.ascii("" + value);
    this.reserve(10);
    const { bytes, length: start } = this;
    let rest = value | 0;
    let end = start + 1;
    for (let bound = 10; rest >= bound; bound *= 10) end++;
    this.length = end;
    while (end > start) {
      const next = rest / 10 | 0;
      bytes[--end] = 0x30 + rest - next * 10;
      rest = next;
    }
  }

  /** Writes a JSON string, with its quotes. */
  string(text: string): void {
    const count = text.length;
    this.reserve(count * 6);
    const { bytes } = this;
    let at = this.length;
    bytes[at++] = QUOTE;
    if (count >= LONG_TEXT && this.#longAscii(text, at)) return;
    for (let i = 0; i < count; i++) {
      const code = text.charCodeAt(i);
      if (code < 0x20 || code > 0x7e || code === QUOTE || code === BACKSLASH) {
        return this.#rest(text, i, at);
      }
      bytes[at++] = code;
    }
    bytes[at++] = QUOTE;
    this.length = at;
  }

  /** Finishes a string that has more than plain ASCII. Apart, so that `string` can be inlined. */
  #rest(text: string, from: number, at: number): void {
    const { bytes } = this;
    for (let i = from; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code < 0x7f) {
        if (code >= 0x20 && code !== QUOTE && code !== BACKSLASH) bytes[at++] = code;
        else at = this.#escape(code, at);
      } else if (isUnsafe(code)) {
        const point = text.codePointAt(i)!;
        if (point > 0xffff) {
          bytes[at++] = 0xf0 | point >> 18;
          bytes[at++] = 0x80 | point >> 12 & 63;
          bytes[at++] = 0x80 | point >> 6 & 63;
          bytes[at++] = 0x80 | point & 63;
          i++;
        } else at = this.#escape(code, at);
      } else if (code < 0x800) {
        bytes[at++] = 0xc0 | code >> 6;
        bytes[at++] = 0x80 | code & 63;
      } else {
        bytes[at++] = 0xe0 | code >> 12;
        bytes[at++] = 0x80 | code >> 6 & 63;
        bytes[at++] = 0x80 | code & 63;
      }
    }
    bytes[at++] = QUOTE;
    this.length = at;
  }

  /** Finishes a long ASCII string, such as a stack, four bytes at a time. False if it is not one. */
  #longAscii(text: string, at: number): boolean {
    // Engines store Latin-1 text one byte to a character, and then this test costs nothing.
    if (text.length > 0x10000 || /[\u0100-\uffff]/.test(text)) return false;
    if (!scratch) scratchView = new DataView((scratch = new Uint8Array(0x10008)).buffer);
    const { read, written: count } = (encoder ??= new TextEncoder()).encodeInto(text, scratch);
    if (count !== text.length || read !== count) return false;
    const source = scratchView;
    const { view } = this;
    source.setUint8(count, QUOTE); // stops the scan, and is copied as the closing quote
    for (let i = 0;;) {
      const word = source.getInt32(i, true);
      view.setInt32(at, word, true);
      // The top bit of a byte is set where it is below 0x20, a quote, a backslash or 0x7F. A borrow
      // can set more bits, but only after the first true one.
      const special = (word - 0x20202020 | (word ^ 0x22222222) - 0x01010101 |
        (word ^ 0x5c5c5c5c) - 0x01010101 | word + 0x01010101) & 0x80808080;
      if (special === 0) {
        i += 4;
        at += 4;
        continue;
      }
      const plain = 31 - Math.clz32(special & -special) >> 3;
      i += plain;
      at += plain;
      if (i === count) break;
      at = this.#escape(source.getUint8(i++), at);
    }
    this.length = at + 1;
    return true;
  }

  #escape(code: number, at: number): number {
    const { bytes } = this;
    if (code === QUOTE || code === BACKSLASH || code === 0x0a) {
      bytes[at] = BACKSLASH;
      bytes[at + 1] = code === 0x0a ? 0x6e : code;
      return at + 2;
    }
    const escape = escapeCode(code);
    for (let i = 0; i < escape.length; i++) bytes[at++] = escape.charCodeAt(i);
    return at;
  }

  /** Takes back the end of the string that starts at `start`: its quote, and what passes `limit`. */
  reopenString(start: number, limit: number): void {
    const { bytes } = this;
    const end = Math.min(limit, this.length - 1);
    let at = start + 1;
    for (;;) {
      const first = bytes[at];
      const size = first === BACKSLASH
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
