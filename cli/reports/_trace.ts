// `--trace`: finds the records of one action, through the ids that they share.
import type { Entry, ReadRecord } from "../../handlers/internal.ts";
import { isObject } from "../../internal/options.ts";
import { findError } from "../../internal/record/errors.ts";
import { ownCopy } from "../../internal/text/memoize.ts";
import type { Fields } from "../../log/types.ts";
import type { TimeOf } from "../_times.ts";
import { idOf, isClosing, pageIdOf, pageOf } from "./_failure.ts";

const ID_KEYS = ["requestId", "traceId", "jobId", "parentJobId"];
const MAX_IDS = 10_000;
const MAX_READINGS = 8;
/** The room for ordinary records. Closing records and errors have as much again. */
const MAX_RECORDS = 5000;
const MAX_LENGTH = 8 * 1024 * 1024;

/** A record of the action. */
export interface Found {
  entry: Entry & { record: ReadRecord };
  /** Its time, or that of the record before it. */
  time: number | undefined;
  /** The file that it is in. */
  path: string;
}

export interface Trace {
  /** In the order of their times. */
  records: Found[];
  ids: ReadonlySet<string>;
  /** What is missing from it, for standard error. */
  notes: string[];
}

/** What a page did before a record of its error, the oldest first. */
export function trailOf(record: ReadRecord): Fields[] {
  const trail = pageOf(record)?.sent.trail;
  return Array.isArray(trail) ? trail.filter(isObject) : [];
}

/**
 * A link may come long after the records that it leads to, and they cannot all be kept until then.
 * So the log is read again for as long as a reading finds new ids.
 *
 * @param read Gives the whole log, each time that it is called.
 */
export async function findTrace(
  id: string,
  timeOf: TimeOf,
  read: (take: (entry: Entry, path: string) => void) => Promise<void>,
): Promise<Trace> {
  const ids = new Set([id]);
  for (let readings = 1;; readings++) {
    const records: Found[] = [];
    let [length, leftOut, hasSkipped, mayHaveMissed] = [0, 0, false, false];
    await read((entry, path) => {
      const { record } = entry;
      if (!record) return;
      const known = ids.size;
      const isNamed = id.startsWith("page-") && id === pageIdOf(record, timeOf(entry));
      if (!isNamed && !isLinked(record, ids)) return void (hasSkipped = true);
      mayHaveMissed ||= hasSkipped && ids.size > known;
      const share = isClosing(record) || findError(record.fields) ? 2 : 1;
      const hasRoom = records.length < MAX_RECORDS * share && length < MAX_LENGTH * share;
      const copy = hasRoom && copyOf(entry);
      if (!copy) return void leftOut++;
      length += entry.text.length;
      records.push({ entry: copy, time: timeOf(entry) ?? records.at(-1)?.time, path });
    });
    if (mayHaveMissed && readings < MAX_READINGS) continue;
    const notes = [
      leftOut > 0 && `${leftOut} records of this trace are left out, because it is too large`,
      (mayHaveMissed || ids.size >= MAX_IDS) && "this trace has more links than were followed",
    ].filter((note) => note !== false);
    return { records: records.sort((a, b) => (a.time ?? 0) - (b.time ?? 0)), ids, notes };
  }
}

/** Whether a record has one of the ids. If so, its other ids join them. */
function isLinked(record: ReadRecord, ids: Set<string>): boolean {
  const own = ID_KEYS.flatMap((key) => idOf(record.fields[key]) ?? []);
  const hasId = own.some((id) => ids.has(id));
  // A page makes many requests, and may say what it likes, so its record leads no further.
  if (pageOf(record)) {
    // A call from before the last click was part of another action.
    const trail = trailOf(record);
    return hasId ||
      trail.slice(trail.findLastIndex(({ type }) => type === "click") + 1)
        .some(({ type, requestId }) => type === "fetch" && ids.has(idOf(requestId) ?? ""));
  }
  // OpenTelemetry writes zeros where there is no trace.
  const links = hasId ? own.filter((id) => !ids.has(id) && !/^0{32}$/.test(id)) : [];
  for (const id of links) if (ids.size < MAX_IDS) ids.add(ownCopy(id));
  return hasId;
}

/** An entry that keeps nothing else alive, such as the chunk or the batch that it came in. */
function copyOf({ text, json, record, envelopes }: Entry): Found["entry"] | undefined {
  const hosts = envelopes.map(({ prefix, time, name }) => ({
    inner: "",
    writer: "",
    prefix,
    time,
    name,
  }));
  try {
    return structuredClone({ lines: [], text, json, record: record!, envelopes: hosts });
  } catch {
    return undefined; // nested too deeply
  }
}
