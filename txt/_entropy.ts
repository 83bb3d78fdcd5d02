// One call to getRandomValues costs as much as thousands of bytes, so bytes are drawn in bulk.
// Workers forbid randomness at module scope, so the pool fills on first use.
import { decodeUtf8 } from "../internal/text/encoding.ts";
const POOL_SIZE = 8192;
let pool: Uint8Array<ArrayBuffer> | undefined;
let used = POOL_SIZE;

function randomByte(): number {
  if (used === POOL_SIZE) {
    crypto.getRandomValues(pool ??= new Uint8Array(POOL_SIZE));
    used = 0;
  }
  return pool![used++];
}

/** A uniform integer from 0 to `bound - 1`, for a bound of at most 2 ** 32. */
export function randomBelow(bound: number): number {
  // Draws past the last whole multiple of the bound would favour small results: draw again.
  if (bound <= 256) {
    const limit = 256 - 256 % bound;
    let draw = randomByte();
    while (draw >= limit) draw = randomByte();
    return draw % bound;
  }
  const limit = 2 ** 32 - 2 ** 32 % bound;
  for (;;) {
    const draw = (randomByte() << 24 | randomByte() << 16 | randomByte() << 8 | randomByte()) >>> 0;
    if (draw < limit) return draw % bound;
  }
}

/** In an {@linkcode asciiTable}: the byte is not used, because it would favour some characters. */
const SKIP = 0x80;

/** The character code for each value of a random byte. Undefined unless all `chars` are ASCII. */
export function asciiTable(chars: string[]): Uint8Array | undefined {
  if (chars.length === 0 || chars.some((char) => char > "\x7f")) return undefined;
  const limit = 256 - 256 % chars.length;
  return new Uint8Array(256).map((_, byte) =>
    byte < limit ? chars[byte % chars.length].charCodeAt(0) : SKIP
  );
}

// An engine may keep the whole text alive for as long as one slice of it is, so it is kept short.
const STOCK_SIZE = 8192;
let stock: Uint8Array<ArrayBuffer> | undefined;

/** A few thousand random characters from a table. */
export function randomAscii(table: Uint8Array): string {
  const bytes = crypto.getRandomValues(stock ??= new Uint8Array(STOCK_SIZE));
  let length = 0;
  for (let i = 0; i < STOCK_SIZE; i++) {
    const code = bytes[length] = table[bytes[i]];
    length += code >> 7 ^ 1; // no branch: one on random data cannot be predicted
  }
  return decodeUtf8(bytes.subarray(0, length));
}
