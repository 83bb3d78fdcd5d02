// One call to getRandomValues costs as much as thousands of bytes, so bytes are drawn in bulk.
// Workers forbid randomness at module scope, so the pool fills on first use.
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
