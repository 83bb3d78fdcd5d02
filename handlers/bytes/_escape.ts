import type { ByteWriter } from "./_byte_writer.ts";

/** The high bit of each byte of a word that is equal to the byte in `four`. */
function matches(word: number, four: number): number {
  const rest = word ^ four;
  return ~((rest & 0x7f7f7f7f) + 0x7f7f7f7f | rest);
}

/**
 * Makes the JSON from an offset on the inside of a JSON string. Only its quotes and backslashes need
 * an escape. It is moved out of the way first, and then copied back four bytes at a time.
 */
export function escapeFrom(writer: ByteWriter, start: number): void {
  const count = writer.length - start;
  writer.reserve(count + 16);
  const { bytes, view } = writer;
  const moved = start + count + 8 | 0;
  const end = moved + count | 0;
  bytes.copyWithin(moved, start, start + count);
  view.setInt32(end, 0);
  let at = start | 0;
  let from = moved;
  for (; from < end; from = from + 4 | 0) {
    const word = view.getInt32(from, true);
    view.setInt32(at, word, true);
    let marks = (matches(word, 0x22222222) | matches(word, 0x5c5c5c5c)) & ~0x7f7f7f7f;
    for (; marks !== 0; marks &= marks - 1) {
      const index = 31 - Math.clz32(marks & -marks) >> 3;
      view.setUint8(at + index | 0, 0x5c);
      at = at + 1 | 0;
      view.setInt32(at + index | 0, word >> (index << 3), true);
    }
    at = at + 4 | 0;
  }
  writer.length = at - (from - end);
}
