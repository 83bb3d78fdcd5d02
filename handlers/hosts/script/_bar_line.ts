import { columnsOf } from "../../../internal/text/columns.ts";
import { ellipsizeColumns } from "../../../txt/columns/ellipsize_columns.ts";

const [MIN_BAR, MAX_BAR] = [8, 24];
const MIN_LABEL = 12;
const SPINNER = "|/-\\";

/**
 * `copying ██████░░░░░░ 50% 40/80 12/s 3s left`, within some columns. Where they are too few, the bar
 * gives way first, then the label, and then the rate, the count and the time.
 */
export function barLine(label: string, reading: Reading, columns: number, unit?: "bytes"): string {
  const amount = unit ? inBytes : short;
  const { count, total, perSecond, secondsLeft, seconds } = reading;
  const share = total === undefined ? undefined : total === 0 ? 1 : count / total;
  const rate = perSecond === undefined ? "" : rateText(perSecond, amount);
  const [head, fraction, time] = share === undefined
    ? [
      `${SPINNER[Math.floor(seconds * 5) % 4]} ${amount(count)}`,
      "",
      timeText(Math.floor(seconds)),
    ]
    : [
      `${Math.floor(share * 100)}%`.padStart(4),
      `${amount(count)}/${amount(total!)}`,
      secondsLeft === undefined ? "" : `${timeText(Math.ceil(secondsLeft))} left`,
    ];
  const join = (...parts: string[]) => parts.filter(Boolean).join(" ");
  const width = columnsOf(label);
  const figures = [join(head, fraction, rate, time), join(head, fraction, time), join(head, time)]
    .find(({ length }) => length < columns - Math.min(width, MIN_LABEL)) ?? head;

  const room = Math.max(0, columns - figures.length - 1);
  // In steps of 8, so that the bar does not change its length with every digit of the figures.
  const cells = Math.min(MAX_BAR, Math.floor((room - width - 1) / MIN_BAR) * MIN_BAR);
  const bar = share === undefined || cells < MIN_BAR
    ? ""
    : "█".repeat(Math.floor(share * cells)).padEnd(cells, "░");
  return ellipsizeColumns(join(ellipsizeColumns(label, room, "…"), bar, figures), columns, "");
}

/** A number as it is below 100,000, and otherwise as `123k` or `1.5M`. */
function short(value: number): string {
  if (value < 1e5) return `${Math.round(value * 10) / 10}`;
  const power = Math.min(4, Math.floor(Math.log10(value) / 3));
  return `${Math.floor(value / 1000 ** power * 10) / 10}${" kMGT"[power]}`;
}

function inBytes(value: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, value)) / 3));
  return `${Math.floor(value / 1000 ** power * 10) / 10} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}

function rateText(perSecond: number, amount: (value: number) => string): string {
  const [rate, unit] = perSecond >= 1
    ? [perSecond, "s"]
    : perSecond >= 1 / 60
    ? [perSecond * 60, "min"]
    : [perSecond * 3600, "h"];
  return `${amount(rate < 10 ? rate : Math.round(rate))}/${unit}`;
}

function timeText(seconds: number): string {
  if (seconds < 60) return `${seconds}s`;
  const minutes = Math.floor(seconds / 60);
  const [large, small, units] = minutes < 60
    ? [minutes, seconds % 60, "ms"]
    : [Math.floor(minutes / 60), minutes % 60, "hm"];
  return `${large}${units[0]}${`${small}`.padStart(2, "0")}${units[1]}`;
}

/** The rate is that of about the last 10 seconds, so that the time left follows a change of pace. */
const WINDOW_MS = 10_000;

/** How far some work has come. What cannot be known is undefined. */
interface Reading {
  count: number;
  total: number | undefined;
  perSecond: number | undefined;
  secondsLeft: number | undefined;
  seconds: number;
}

/** Counts work, and works out its rate. Times are in milliseconds. */
export class Meter {
  count = 0;
  readonly #total: number | undefined;
  readonly #started: number;
  /** Counts that differ, oldest first, each with the time at which it was first read. */
  readonly #samples: { time: number; count: number }[];

  constructor(total: number | undefined, now: number) {
    this.#total = total;
    this.#started = now;
    this.#samples = [{ time: now, count: 0 }];
  }

  read(now: number): Reading {
    const { count } = this;
    const samples = this.#samples;
    if (count !== samples.at(-1)!.count) samples.push({ time: now, count });
    // Two are kept, so that work whose steps are slower than the window still has a rate.
    while (samples.length > 2 && samples[1].time <= now - WINDOW_MS) samples.shift();
    const [first, last] = [samples[0], samples.at(-1)!];
    // The rate stays level between steps, and falls once the next one is overdue.
    const step = last.time - (samples.at(-2) ?? last).time;
    const elapsed = Math.max(last.time, now - step) - first.time;
    const perSecond = count > 0 && elapsed > 0 ? (count - first.count) / elapsed * 1000 : undefined;
    // A total that has been passed was a wrong guess.
    const total = count <= (this.#total ?? -1) ? this.#total : undefined;
    const secondsLeft = total === undefined || !perSecond ? undefined : (total - count) / perSecond;
    return { count, total, perSecond, secondsLeft, seconds: (now - this.#started) / 1000 };
  }
}
