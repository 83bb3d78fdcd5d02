// `--errors`: what fails most, and what is new.
import { type Entry, timeFormatter } from "../../handlers/internal.ts";
import type { TimeOf } from "../_times.ts";
import { cell, jsonLine, table } from "../_views.ts";
import { DistinctFailures, type Occurrence } from "./_distinct_failures.ts";

const MAX_GROUPS = 5000;
const MAX_BUCKETS = 96;
const CHART_WIDTH = 16;
const BARS = "·▁▂▃▄▅▆▇█";

/** The failures that have one cause. */
class Group {
  count = 0;
  first = Infinity;
  last = -Infinity;
  /** The last occurrence that has an id, or else the last of all. */
  sample: Occurrence;
  /** Whether all have had the same message, which can then be shown with its values. */
  isAlike = true;
  /** The counts by time. The log's span is not known yet, so the buckets widen as it grows. */
  #buckets = new Map<number, number>();
  #bucketMs = 1;

  constructor(sample: Occurrence) {
    this.sample = sample;
  }

  add(occurrence: Occurrence): void {
    const { time, id, message } = occurrence;
    this.count++;
    this.isAlike &&= message === this.sample.message;
    const isLatest = (time ?? Infinity) >= (this.sample.time ?? 0);
    if (!id === !this.sample.id ? isLatest : id) this.sample = occurrence;
    if (time === undefined) return;
    [this.first, this.last] = [Math.min(this.first, time), Math.max(this.last, time)];
    addTo(this.#buckets, Math.floor(time / this.#bucketMs), 1);
    while (this.#buckets.size > MAX_BUCKETS) {
      const wider = new Map<number, number>();
      for (const [at, count] of this.#buckets) addTo(wider, Math.floor(at / 2), count);
      [this.#buckets, this.#bucketMs] = [wider, this.#bucketMs * 2];
    }
  }

  /** The counts in equal parts of a span of time. */
  chart(start: number, end: number): number[] {
    const counts = new Array<number>(CHART_WIDTH).fill(0);
    for (const [at, count] of this.#buckets) {
      const time = Math.min(Math.max((at + 0.5) * this.#bucketMs, this.first), this.last);
      const part = Math.floor((time - start) / (end - start + 1) * CHART_WIDTH);
      counts[Math.min(Math.max(part, 0), CHART_WIDTH - 1)] += count;
    }
    return counts;
  }
}

function addTo(counts: Map<number, number>, key: number, count: number): void {
  counts.set(key, (counts.get(key) ?? 0) + count);
}

export class ErrorReport {
  readonly #newSince: number;
  readonly #failures: DistinctFailures;
  readonly #groups = new Map<string, Group>();
  #ungrouped = 0;
  #hasRecords = false;
  /** The span of the whole log, which every chart covers. */
  #start = Infinity;
  #end = -Infinity;

  /** @param newSince Groups that were seen before this time are left out. */
  constructor(timeOf: TimeOf, newSince = -Infinity) {
    this.#newSince = newSince;
    this.#failures = new DistinctFailures((entry) => {
      const time = timeOf(entry);
      if (time === undefined) return undefined;
      [this.#start, this.#end] = [Math.min(this.#start, time), Math.max(this.#end, time)];
      return time;
    }, (occurrence) => this.#count(occurrence));
  }

  take(entry: Entry, path: string): void {
    this.#hasRecords ||= entry.record !== undefined;
    this.#failures.take(entry, path);
  }

  #count(occurrence: Occurrence): void {
    const { name, code, pattern, place } = occurrence;
    const key = JSON.stringify([name, code, pattern, place]);
    if (!this.#groups.has(key)) {
      if (this.#groups.size === MAX_GROUPS) return void this.#ungrouped++;
      this.#groups.set(key, new Group(occurrence));
    }
    this.#groups.get(key)!.add(occurrence);
  }

  /** Ends the reading. `notes` are for standard error. */
  finish(json: boolean): { text: string; notes: string[] } {
    this.#failures.end();
    const groups = [...this.#groups.values()].filter(({ first }) => first >= this.#newSince)
      .sort((a, b) => b.count - a.count || b.last - a.last || 0);
    const text = json ? groups.map((group) => this.#json(group)).join("") : this.#table(groups);
    return { text, notes: this.#notes(groups.length) };
  }

  #notes(shown: number): string[] {
    const { unread } = this.#failures;
    const asksForNew = this.#newSince > -Infinity;
    return [
      unread > 0 &&
      `${unread} ${unread === 1 ? "line was" : "lines were"} not searched: not a record`,
      this.#ungrouped > 0 &&
      `${this.#ungrouped} errors are left out, because there are over ${MAX_GROUPS} causes: ` +
        "narrow the search with --where or --since",
      asksForNew && shown > 0 && this.#start >= this.#newSince &&
      "no record is older than --new-since, so every error counts as new",
      shown === 0 &&
      (this.#groups.size > 0 ? "no new errors" : this.#hasRecords ? "no errors" : "no records"),
    ].filter((note) => note !== false);
  }

  #json(group: Group): string {
    const { count, first, last, sample: { name, code, pattern, message, place, id } } = group;
    return jsonLine({
      count,
      // A group without a time has `null` for these.
      first: new Date(first),
      last: new Date(last),
      name: name || undefined,
      code,
      message: group.isAlike ? message : pattern,
      example: message,
      place,
      id,
      chart: group.chart(this.#start, this.#end),
    });
  }

  #table(groups: Group[]): string {
    if (groups.length === 0) return "";
    const format = timeFormatter("YYYY-MM-DD HH:mm:ss", "local");
    const when = (time: number) => Number.isFinite(time) ? `${format(time)}` : "unknown";
    const [head, ...rows] = table([
      ["count", "over time", "first seen", "last seen", "--trace"],
      ...groups.map((group) => {
        const counts = group.chart(this.#start, this.#end);
        const most = Math.max(1, ...counts);
        const chart = counts.map((count) => BARS[Math.ceil(count / most * (BARS.length - 1))]);
        const { count, first, last, sample } = group;
        return [`${count}`, chart.join(""), when(first), when(last), cell(sample.id, 300)];
      }),
    ], [0]);
    const indent = " ".repeat(head.indexOf("over time"));
    const blocks = groups.map(({ isAlike, sample: { name, code, pattern, message, place } }, i) => {
      const kind = [name, code && `[${code}]`].filter(Boolean).join(" ");
      const cause = [kind, isAlike ? message : pattern].filter(Boolean).join(": ");
      const below = [cause, ...place ? [`at ${place}`] : []];
      return [rows[i], ...below.map((line) => indent + cell(line, 400))].join("\n");
    });
    return `${head}\n${blocks.join("\n\n")}\n`;
  }
}
