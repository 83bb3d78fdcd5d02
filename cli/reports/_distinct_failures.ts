// One failure leaves several records: the job's, the request's, the runtime's and the page's. This
// finds them by their id, and counts them once.
import type { Entry } from "../../handlers/internal.ts";
import { groupBy } from "../../internal/group_by.ts";
import type { TimeOf } from "../_times.ts";
import {
  type Failure,
  failureInText,
  failureOf,
  HEADLINE,
  idOf,
  isClosing,
  pageIdOf,
  pageOf,
} from "./_failure.ts";

/** A request's failures wait for its others until so many more have come. */
const MAX_WAITING = 10_000;
const MAX_CRASH_LENGTH = 16 * 1024;

export interface Occurrence extends Failure {
  time: number | undefined;
  /** What to give to `--trace`. */
  id: string | undefined;
  /** The kind of record that told of it. If the same kind tells it again, it has happened again. */
  teller: string;
}

export class DistinctFailures {
  /** How many lines were neither a record nor part of a stack. */
  unread = 0;
  readonly #timeOf: TimeOf;
  readonly #count: (occurrence: Occurrence) => void;
  /** By request, the oldest first. */
  readonly #waiting = new Map<string, Occurrence[]>();
  #waitingCount = 0;
  /** For each file, the time of its last record, and a stack in plain text that may have more frames. */
  readonly #files = new Map<string, { time?: number; crash?: string }>();

  constructor(timeOf: TimeOf, count: (occurrence: Occurrence) => void) {
    [this.#timeOf, this.#count] = [timeOf, count];
  }

  take(entry: Entry, path: string): void {
    const { record, text, piece = "first" } = entry;
    const file = this.#files.get(path) ?? this.#files.set(path, {}).get(path)!;
    if (!record && file.crash !== undefined && /^\s*at |^\S*@\S+:\d+$/.test(text)) {
      if (file.crash.length < MAX_CRASH_LENGTH) file.crash += `\n${text}`;
      return;
    }
    this.#endCrash(file);
    const time = file.time = this.#timeOf(entry) ?? file.time;
    if (!record) {
      if (!entry.piece && HEADLINE.test(text.split("\n", 1)[0])) file.crash = text;
      else if (piece === "first" && text.trim()) this.unread++;
      return;
    }
    const failure = failureOf(record);
    if (!failure) return;
    const { message, name, fields } = record;
    const id = idOf(fields.requestId) ?? idOf(fields.jobId) ?? idOf(fields.traceId) ??
      pageIdOf(record, time);
    const host = entry.envelopes.findLast(({ name }) => name)?.name;
    const work = isClosing(record) ? idOf(fields.job ?? fields.path) : undefined;
    // A page logs each error once, so two of its records are two failures.
    const teller = pageOf(record)
      ? "page"
      : [path, host, name, work, message].join("\n").slice(0, 500);
    // A copy, because a slice of a text keeps all of it alive.
    const occurrence = structuredClone({ ...failure, time, id, teller });
    if (occurrence.id === undefined) return this.#count(occurrence);

    const others = this.#waiting.get(occurrence.id);
    if (others) others.push(occurrence);
    else this.#waiting.set(occurrence.id, [occurrence]);
    if (++this.#waitingCount > MAX_WAITING) this.#settle(MAX_WAITING / 2);
  }

  end(): void {
    for (const file of this.#files.values()) this.#endCrash(file);
    this.#settle(0);
  }

  #endCrash(file: { time?: number; crash?: string }): void {
    const { crash, time } = file;
    if (crash === undefined) return;
    file.crash = undefined;
    this.#count(
      structuredClone({ ...failureInText(crash, crash), time, id: undefined, teller: "" }),
    );
  }

  /** Counts the oldest requests' failures, until no more than `room` wait. */
  #settle(room: number): void {
    for (const [id, all] of this.#waiting) {
      if (this.#waitingCount <= room) return;
      this.#waiting.delete(id);
      this.#waitingCount -= all.length;
      for (const occurrence of distinct(all)) this.#count(occurrence);
    }
  }
}

/** The failures of one request, each from the record that tells it best. */
function distinct(all: Occurrence[]): Occurrence[] {
  if (all.length === 1) return all;
  // The first to tell of a failure was the nearest to it. A Worker's clock stands still while it runs.
  all.sort((a, b) => +a.isRemote - +b.isRemote || (a.time ?? 0) - (b.time ?? 0));
  const originals = all.filter(({ isEcho }) => !isEcho);
  // If the log lacks the record that they repeat, the echoes stand for it.
  const causes = originals.length > 0
    ? [...groupBy(originals, ({ message }) => message).values()]
    : [all];
  const worth = (told: Occurrence[]) =>
    told.length + (told[0].place ? 0.5 : told[0].name ? 0.25 : 0);
  return causes.flatMap((same) =>
    [...groupBy(same, ({ teller }) => teller).values()].reduce((best, told) =>
      worth(told) > worth(best) ? told : best
    )
  );
}
