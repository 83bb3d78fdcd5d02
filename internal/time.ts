/**
 * The time for every wait and deadline, in whole milliseconds. It starts as `Date.now()` does, but
 * does not follow when the machine's clock is set.
 */
export function steadyNow(): number {
  return Math.floor(performance.timeOrigin + performance.now());
}

const DAY_MS = 86_400_000;

/** What `toISOString` gives for a time, in a fifth of the time that the engines take. */
export function isoTime(time: number): string {
  if (!(time >= 0 && time < 253_402_300_800_000)) return new Date(time).toISOString(); // 1970 to 9999
  const days = Math.floor(time / DAY_MS);
  const ms = time - days * DAY_MS | 0;
  // Years are counted from March, so that a leap day is a year's last. 400 years have 146,097 days.
  const era = (days + 719_468) / 146_097 | 0;
  const ofEra = days + 719_468 - era * 146_097;
  const years = (ofEra - (ofEra / 1460 | 0) + (ofEra / 36_524 | 0) - (ofEra / 146_096 | 0)) / 365 |
    0;
  const ofYear = ofEra - 365 * years - (years >> 2) + (years / 100 | 0);
  const months = (5 * ofYear + 2) / 153 | 0;
  const year = era * 400 + years + (months > 9 ? 1 : 0);
  const month = (months + 2) % 12 + 1;
  const day = ofYear - ((153 * months + 2) / 5 | 0) + 1;
  const hour = ms / 3_600_000 | 0;
  const minute = (ms / 60_000 | 0) % 60;
  const digit = (value: number, place = 1) => 48 + (value / place | 0) % 10;
  // deno-fmt-ignore
  return String.fromCharCode(
    digit(year, 1000), digit(year, 100), digit(year, 10), digit(year), 45, // -
    digit(month, 10), digit(month), 45, digit(day, 10), digit(day), 84, // T
    digit(hour, 10), digit(hour), 58, digit(minute, 10), digit(minute), 58, // :
    digit(ms % 60_000, 10_000), digit(ms, 1000), 46, digit(ms, 100), digit(ms, 10), digit(ms), 90, // Z
  );
}

/** A duration in milliseconds as a record has it, with two decimals. */
export function roundedMs(ms: number): number {
  return Math.round(ms * 100) / 100;
}
