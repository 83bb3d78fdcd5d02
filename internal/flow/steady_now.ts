/**
 * The time for every wait and deadline, in whole milliseconds. It starts as `Date.now()` does, but
 * does not follow when the machine's clock is set.
 */
export function steadyNow(): number {
  return Math.floor(performance.timeOrigin + performance.now());
}
