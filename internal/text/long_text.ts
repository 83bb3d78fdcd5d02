// A long text is read faster as bytes, above all one that was joined from pieces, as a stack is. The
// engine encodes it into one buffer that all share, so the bytes are good only until the next text.
import { encodeUtf8Into } from "./encoding.ts";

/** From this length on, the fixed cost of `encodeInto` is less than that of reading each character. */
export const LONG = 64;
export const MAX_LONG = 0x8000;

// Constants that are not exported, so that the engine knows where their bytes are.
const scratch = /* @__PURE__ */ new Uint8Array(0x18008); // 3 bytes a character, and a last word
const view = /* @__PURE__ */ (() => new DataView(scratch.buffer))();

/** Puts a text of up to `MAX_LONG` characters into the buffer, and returns its size. */
export function encodeLong(text: string): number {
  return encodeUtf8Into(text, scratch) | 0;
}

/**
 * The same, if the text is long, but not too long, and is all ASCII. That only saves time, and the
 * default `log` must work without an encoder.
 */
export function encodeIfAscii(text: string, count: number): boolean {
  return count >= LONG && count <= MAX_LONG && typeof TextEncoder === "function" &&
    encodeLong(text) === count;
}

export function encodedByte(at: number): number {
  return view.getUint8(at);
}

/** Four bytes, with the first in the lowest. */
export function encodedWord(at: number): number {
  return view.getInt32(at, true);
}

/** Puts four of one byte after the text, which fill up its last word. */
export function padEncoded(size: number, byte: number): void {
  view.setInt32(size, byte * 0x01010101);
}
