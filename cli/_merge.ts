// Several logs as one, in the order of their times. Only one chunk of each is in memory.
import type { Entry } from "../handlers/internal.ts";
import type { TimeOf } from "./_times.ts";

export interface Source {
  readonly path: string;
  /** The next few entries, which may be none. Undefined if there are no more for now. */
  read(): Promise<Entry[] | undefined>;
}

export interface Taker {
  take(entry: Entry, path: string): void;
  /** Called before each read, which may wait for long. */
  flush?(): void;
}

interface Queue {
  source: Source;
  entries: Entry[];
  at: number;
  /** The time of the entry at `at`. One without a time, such as a frame, stays behind the one before. */
  time: number;
}

/** Gives all that the sources have now. Each keeps its own order, and of equal times the first source's goes first. */
export async function merge(sources: Source[], timeOf: TimeOf, taker: Taker): Promise<void> {
  const queues: Queue[] = [];
  /** Puts a queue where it belongs, with the earliest last. */
  function place(queue: Queue): void {
    if (sources.length > 1) queue.time = timeOf(queue.entries[queue.at]) ?? queue.time;
    let at = queues.length;
    while (at > 0 && isBefore(queues[at - 1], queue)) at--;
    if (at === queues.length) queues.push(queue);
    else queues.splice(at, 0, queue);
  }
  function isBefore(a: Queue, b: Queue): boolean {
    if (a.time !== b.time) return a.time < b.time;
    return sources.indexOf(a.source) < sources.indexOf(b.source);
  }
  async function refill(queue: Queue): Promise<void> {
    taker.flush?.();
    let entries: Entry[] | undefined = [];
    while (entries?.length === 0) entries = await queue.source.read();
    if (entries) place(Object.assign(queue, { entries, at: 0 }));
  }

  for (const source of sources) await refill({ source, entries: [], at: 0, time: -Infinity });
  for (let queue; (queue = queues.pop());) {
    taker.take(queue.entries[queue.at++], queue.source.path);
    if (queue.at < queue.entries.length) place(queue);
    else await refill(queue);
  }
}
