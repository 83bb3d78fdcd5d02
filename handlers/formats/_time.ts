import type { Rule } from "../../internal/options.ts";
import { isoTime } from "../../internal/time.ts";
import type { FormatOptions } from "./options.ts";

const TOKENS = /\[([^[\]]*)\]|YYYY|yyyy|MM|DD|dd|HH|mm|ss|SSS|Z/g;

export const TIME: Rule = {
  expected: 'iso, epoch, none, a function, or a pattern such as "YYYY-MM-DD HH:mm:ss.SSS Z"',
  // Any other letter is more likely a token of another library than text.
  test: (value) =>
    typeof value === "function" || typeof value === "string" &&
      (/^(iso|epoch|none)$/.test(value) ||
        value.search(TOKENS) >= 0 && !/[a-zA-SU-Z]/.test(value.replace(TOKENS, ""))),
};

export const TIME_ZONE: Rule = {
  expected: 'UTC, local, or a name such as "Europe/Lisbon"',
  test: (value) => {
    try {
      return typeof value === "string" && !!offsetsOf(value);
    } catch {
      return false;
    }
  },
};

/** How many minutes a zone is ahead of UTC at each time. */
function offsetsOf(timeZone: string): (time: number) => number {
  if (timeZone === "UTC") return () => 0;
  if (timeZone === "local") return (time) => -Math.round(new Date(time).getTimezoneOffset());
  const format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  let minute = NaN;
  let offset = 0;
  return (time) => {
    // Asking Intl takes microseconds, and a zone changes only on the minute.
    if (minute !== (minute = Math.floor(time / 60_000))) {
      const [, sign, hours = 0, minutes = 0] = /GMT(?:(.)(\d+):(\d+))?/.exec(format.format(time))!;
      offset = (sign === "+" ? 1 : -1) * (Number(hours) * 60 + Number(minutes));
    }
    return offset;
  };
}

export function timeFormatter(
  format: NonNullable<FormatOptions["time"]>,
  timeZone: string,
): (time: number) => string | number | undefined {
  if (typeof format === "function") return format;
  if (format === "epoch") return (time) => time;
  if (format === "none") return () => undefined;
  const offsetAt = offsetsOf(timeZone);
  const pattern = format !== "iso"
    ? format
    : `YYYY-MM-DDTHH:mm:ss.SSS${timeZone === "UTC" ? "[Z]" : "Z"}`;
  // The text changes all through only once a second. Until then, the milliseconds join its pieces.
  let second = NaN;
  let pieces: string[] = [];
  let last = NaN;
  let text = "";
  return (time) => {
    if (time === last) return text;
    const whole = Math.trunc(last = time);
    if (second !== (second = Math.floor(whole / 1000))) {
      pieces = piecesOf(pattern, second * 1000, offsetAt(time));
    }
    return text = pieces.join(`${1000 + whole - second * 1000}`.slice(1));
  };
}

/** A time by a pattern, in pieces that end where its milliseconds go. */
function piecesOf(pattern: string, time: number, offset: number): string[] {
  const [YYYY, MM, DD, HH, mm, ss] = isoTime(time + offset * 60_000).split(/(?!^)\D/);
  const Z = (offset < 0 ? "-" : "+") + isoTime(Math.abs(offset) * 60_000).slice(11, 16);
  const parts: Record<string, string> = {
    YYYY,
    yyyy: YYYY,
    MM,
    DD,
    dd: DD,
    HH,
    mm,
    ss,
    SSS: "\0",
    Z,
  };
  return pattern.replace(TOKENS, (token, literal) => literal ?? parts[token]).split("\0");
}
