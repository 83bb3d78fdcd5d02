// What `--level`, `--since` and `--until` let through, and the count of what no filter can judge.
import { type Entry, levelOfText, stampOfEntry } from "../handlers/internal.ts";
import { check } from "../internal/options.ts";
import { isAtLeast, LEVEL, levelNamed } from "../log/internal.ts";
import { clockIn } from "./_times.ts";

export interface Filter {
  /** Whether an entry passes. If the filter cannot tell, it gives the reason, for the user. */
  (entry: Entry): boolean | string;
  /** At the end of the log, why the user should not trust that nothing has passed. */
  doubt?: () => string | undefined;
}

export const NO_RECORD = "not a record";

export function byLevel(text: string): Filter {
  const wanted = levelNamed(text);
  check("use --level", "it", LEVEL, wanted);
  return (entry) => {
    const { record } = entry;
    if (record) return record.level ? isAtLeast(record.level, wanted) : "no known level";
    const level = levelOfText(entry);
    if (level && isAtLeast(level, wanted)) return true;
    // `Error: …` may be the first line of a crash, which even `--level fatal` must show.
    return level && !isAtLeast(level, "error") ? false : NO_RECORD;
  };
}

/** @param zone The zone of the log's times that name none. */
export function since(start: number, zone: string | undefined): Filter {
  const onClock = clockIn(zone)(start);
  return (entry) => {
    const stamp = stampOfEntry(entry);
    if (!stamp?.times.length) return entry.record ? "no date" : NO_RECORD;
    // Other loggers write local time, and the kit writes UTC unless it has a `timeZone`.
    const mayBeUtc = zone === undefined && entry.record?.isKitOrder;
    const starts = stamp.hasZone ? [start] : mayBeUtc ? [start, onClock] : [onClock];
    const [earliest, latest] = [Math.min(...stamp.times), Math.max(...stamp.times)];
    if (earliest >= Math.max(...starts)) return true;
    if (latest < Math.min(...starts)) return false;
    return earliest < latest ? "an unclear date" : "a time without a zone (see --zone)";
  };
}

export function until(end: number, zone: string | undefined): Filter {
  const isLater = since(end, zone);
  return (entry) => {
    const verdict = isLater(entry);
    return typeof verdict === "boolean" ? !verdict : verdict;
  };
}

/** Applies the filters, and counts the lines that pass only because one could not judge them. */
export class Sieve {
  readonly #filters: Filter[];
  readonly #counts = new Map<string, number>();
  #reasonsReported = 0;

  constructor(filters: Filter[]) {
    this.#filters = filters;
  }

  passes(entry: Entry): boolean {
    if (this.#filters.length === 0) return true;
    if (entry.piece) {
      if (entry.piece === "first") this.#count("too long to read");
      return true;
    }
    let reason: string | undefined;
    for (const filter of this.#filters) {
      const verdict = filter(entry);
      if (verdict === false) return false;
      if (verdict !== true) reason ??= verdict;
    }
    if (reason && entry.text.trim()) this.#count(reason);
    return true;
  }

  #count(reason: string): void {
    this.#counts.set(reason, (this.#counts.get(reason) ?? 0) + 1);
  }

  /** Gives each reason once, so that following a file does not repeat it. */
  notes(verb: "shown" | "used"): string[] {
    const counts = [...this.#counts].slice(this.#reasonsReported);
    this.#reasonsReported = this.#counts.size;
    return counts.map(([reason, count]) =>
      `${count} ${count === 1 ? "line was" : "lines were"} ${verb} unfiltered: ${reason}`
    );
  }

  doubts(): string[] {
    return this.#filters.flatMap((filter) => filter.doubt?.() ?? []);
  }
}
