import { check, oneOf, problemsOf, refuse, type Rule, STRING } from "../../../internal/options.ts";
import { mask } from "../../../internal/secrets/mask.ts";
import { escapeUnsafe } from "../../../internal/text/unsafe.ts";
import { DISPOSE, redactionOf } from "../../../log/internal.ts";
import { log } from "../../../log/log.ts";
import type { Usable } from "../../../log/types.ts";
import { Alarm } from "../../_alarm.ts";
import { barLine, Meter } from "./_bar_line.ts";
import { terminal } from "./_screen.ts";

/** How often a bar is drawn, and how often a record is written in its place. */
const [BAR_MS, RECORD_MS] = [100, 3000];

const AMOUNT: Rule = {
  expected: "a number of at least 0",
  test: (value) => Number.isFinite(value) && (value as number) >= 0,
};

const TOTAL: Rule = {
  expected: "a number",
  test: (value) => value === null || typeof value === "number" || /^\d+$/.test(`${value}`),
};

/** Options for {@linkcode progress}. */
export interface ProgressOptions {
  /**
   * How much there is to do. Without it, or past it, there is no percentage and no time left. What a
   * missing `Content-Length` gives, such as `null`, `NaN` or -1, is the same as no total. That header's
   * text may be given as it is.
   */
  total?: number | string | null;
  /** With `"bytes"`, a bar shows its amounts as `1.5 MB`. */
  unit?: "bytes";
}

/** Work under way. `using` ends it with its block, and says so if that was short of the total. */
export interface Progress extends Usable {
  /** Counts more work as done: 1, or an amount such as a number of bytes. */
  advance(amount?: number): void;
  /** Removes the bar, and logs how much was done in what time. Later calls do nothing. */
  done(): void;
}

/**
 * Shows how far some work has come. Inside {@linkcode runScript} on a terminal, it is a bar with a
 * rate and the time left, below the records. Elsewhere it is an `info` record of the default `log`
 * every 3 seconds. It shows nothing while `info` is turned off, and keeps no process alive.
 *
 * @example
 * ```ts
 * import { progress } from "@scope/kit/script";
 *
 * const files = ["a.txt", "b.txt"];
 * using bar = progress("copying", { total: files.length });
 * for (const _ of files) bar.advance();
 * // INFO: copying [count=2 total=2 seconds=0]
 * ```
 *
 * @throws {TypeError} If the label is no string, the total is no number, or an amount is not a
 * number of at least 0.
 */
export function progress(label: string, options: ProgressOptions = {}): Progress {
  check("show progress", "the label", STRING, label);
  refuse("show progress", problemsOf(options, { total: TOTAL, unit: oneOf(["bytes"]) }));
  const { unit } = options;
  const given = Number(options.total ?? NaN);
  const goal = AMOUNT.test(given) ? given : undefined;
  const meter = new Meter(goal, performance.now());
  const screen = log.enabled("info") ? terminal.screen : undefined;
  // The screen may give up its bars at any time.
  const isBar = () => screen !== undefined && screen === terminal.screen;
  let due = performance.now() + (isBar() ? BAR_MS : RECORD_MS);
  let recordedAt = performance.now();
  let isDone = false;

  const { inText } = redactionOf(log);
  const shown = escapeUnsafe(mask(label, inText));
  const bar = (columns: number) => barLine(shown, meter.read(performance.now()), columns, unit);

  const alarm = new Alarm(() => {
    screen?.setAnimated(true);
    show();
  });
  function show(): void {
    const now = performance.now();
    if (isBar()) screen!.animate();
    else if (now >= recordedAt + RECORD_MS) {
      recordedAt = now;
      const { count, total, perSecond, secondsLeft } = meter.read(now);
      log.info(label, {
        count,
        total,
        unit,
        perSecond: perSecond && Number(perSecond.toPrecision(3)),
        secondsLeft: secondsLeft && Math.ceil(secondsLeft),
      });
    }
    due = isBar() ? now + BAR_MS : recordedAt + RECORD_MS;
    alarm.set(Math.ceil(due - now), false);
  }

  function advance(amount = 1): void {
    check("advance", "the amount", AMOUNT, amount);
    if (isDone) return;
    meter.count += amount;
    // No timer fires during synchronous work, so the clock is read too.
    if (performance.now() >= due) show();
  }

  function end(message: string): void {
    if (isDone) return;
    isDone = true;
    alarm.clear();
    screen?.remove(bar);
    const { count, total, seconds } = meter.read(performance.now());
    log.info(message, { count, total, unit, seconds: Math.round(seconds * 10) / 10 });
  }

  screen?.add(bar);
  alarm.set(due - recordedAt, false);
  return {
    advance,
    done: () => end(label),
    // A block that is left by a throw must not look like one that has finished.
    [DISPOSE]: () => end(meter.count < (goal ?? 0) ? `${label}: stopped early` : label),
  };
}
