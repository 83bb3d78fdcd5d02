// Takes the envelopes off a log's lines, joins those that a platform has split, and reads the records.
import { ownCopy } from "../../internal/text/memoize.ts";
import type { Fields, Level } from "../../log/types.ts";
import { readLevel } from "../bridges/_line_level.ts";
import type { OwnKeys } from "../formats/_own_keys.ts";
import { type Envelope, jsonEnvelope, textEnvelope } from "./_envelopes.ts";
import { withoutColour } from "./_levels.ts";
import { logfmtRecord, readTextBody, textRecord } from "./_pairs.ts";
import { parseJson, type ReadRecord, recordIn } from "./_records.ts";
import { type Stamp, stampOf } from "./_stamps.ts";

/** The longest line that is read, and the most that waits in parts, so that memory stays bounded. */
export const MAX_LINE_LENGTH = 4 * 1024 * 1024;
const MAX_WAITING_WRITERS = 256;
const MAX_ENVELOPES = 16;
/** A part in the middle of a line that pm2 has cut is a whole read from a pipe, so it is long. */
const MIN_MIDDLE_PART = 4096;

/** One line as its program wrote it. */
export interface Entry {
  /** The lines of the log that it came in. */
  lines: string[];
  /** Whether the first of them also holds the entry before this one. */
  sharesLine?: boolean;
  /** What was around it, outermost first. */
  envelopes: Envelope[];
  text: string;
  record?: ReadRecord;
}

export class LineReader {
  readonly #rename: Partial<OwnKeys>;
  readonly #take: (entry: Entry) => void;
  /** The start of each writer's split line, the oldest first. */
  readonly #waiting = new Map<string, { entry: Entry; size: number }>();
  #waitingSize = 0;

  constructor(rename: Partial<OwnKeys>, take: (entry: Entry) => void) {
    this.#rename = rename;
    this.#take = take;
  }

  read(line: string): void {
    this.#open({ lines: [line], envelopes: [], text: line });
    while (this.#waitingSize > MAX_LINE_LENGTH || this.#waiting.size > MAX_WAITING_WRITERS) {
      this.#giveUpOldest();
    }
  }

  /** Gives out the lines whose last part has not come. */
  end(): void {
    while (this.#waiting.size > 0) this.#giveUpOldest();
  }

  #open(entry: Entry): void {
    for (let envelope; (envelope = this.#look(entry));) {
      entry.envelopes.push(envelope);
      entry.text = envelope.inner;
      if (envelope.mayBeCut && entry.text.includes("\n")) {
        return this.#openEachLine(entry, envelope);
      }
      if (!this.#isWhole(entry, envelope)) return;
    }
    if (!entry.record) useHostsRecord(entry);
    this.#take(entry);
  }

  /** pm2's JSON holds all that one read from its pipe has brought. */
  #openEachLine({ lines, envelopes, text }: Entry, envelope: Envelope): void {
    text.split(/\r?\n/).forEach((text, i, { length }) => {
      const entry = { lines, sharesLine: i > 0, envelopes: [...envelopes], text };
      const isBetweenOthers = i > 0 && i < length - 1;
      if (isBetweenOthers || this.#isWhole(entry, envelope)) this.#open(entry);
    });
  }

  /** Gives the next envelope. If there is none, it gives the entry its record, if it has one. */
  #look(entry: Entry): Envelope | undefined {
    const { text, envelopes } = entry;
    if (envelopes.length >= MAX_ENVELOPES) return undefined;
    try {
      const data = parseJson(text);
      const envelope = data && jsonEnvelope(data);
      if (envelope) return envelope;
      entry.record = data
        ? recordIn(data, text, this.#rename)
        : logfmtRecord(text, this.#rename) ?? textRecord(text);
      return data || entry.record ? undefined : textEnvelope(text);
    } catch {
      return undefined; // nested too deeply to read, or an envelope's key holds something odd
    }
  }

  /** Puts the earlier parts before an entry, and says whether its line is whole now. */
  #isWhole(entry: Entry, envelope: Envelope): boolean {
    if (envelope.goesOn === undefined && !envelope.mayBeCut) return true;
    const writer = entry.envelopes.map(({ writer }) => writer).join("\n");
    const goesOn = envelope.goesOn ?? this.#seemsCut(writer, entry.text);
    const before = this.#waiting.get(writer);
    if (!before && (!goesOn || envelope.mayBeWhole)) return true;

    // A slice would keep alive the whole chunk that it was cut from.
    const lines = before?.entry.lines ?? [];
    const added = entry.lines.slice(before && entry.sharesLine ? 1 : 0);
    const size = added.reduce((sum, line) => sum + line.length, 0);
    for (const line of added) lines.push(ownCopy(line));
    if (before) entry.sharesLine = before.entry.sharesLine;
    entry.lines = lines;
    entry.text = (before?.entry.text ?? "") + ownCopy(entry.text);
    if (goesOn) {
      this.#waiting.set(writer, { entry, size: (before?.size ?? 0) + size });
      this.#waitingSize += size;
    } else this.#release(writer);
    return !goesOn;
  }

  /**
   * Without a mark, only an open brace or quote shows that a line is cut. A start that this text
   * does not fit is given up.
   */
  #seemsCut(writer: string, text: string): boolean {
    const parses = (text: string) => parseJson(text) ?? logfmtRecord(text, this.#rename);
    const start = this.#waiting.get(writer)?.entry.text;
    const isLong = text.length >= MIN_MIDDLE_PART;
    if (start !== undefined) {
      if (parses(start + text)) return false;
      if (isLong && !parses(text)) return true;
      this.#open(this.#release(writer));
    }
    if (text.startsWith('{"')) return !text.trimEnd().endsWith("}");
    return isLong && /^[\w@]+=/.test(text) && !parses(text);
  }

  #release(writer: string): Entry {
    const { entry, size } = this.#waiting.get(writer)!;
    this.#waiting.delete(writer);
    this.#waitingSize -= size;
    return entry;
  }

  #giveUpOldest(): void {
    const [writer] = this.#waiting.keys();
    this.#open(this.#release(writer));
  }
}

/** An error's first line, a frame or other indented line below it, or Node's last words. */
const CRASH =
  /^(?:\s|[\w.$]{0,80}(?:Error|Exception)(?: \[\w+\])?(?::|$)|Uncaught |Traceback |Node\.js v|\}$|(?:file:\/\/)?\/\S+:\d+$)/;

/** Plain text is a record if syslog or journald has given it a level. */
function useHostsRecord(entry: Entry): void {
  const at = entry.envelopes.findLastIndex(({ level }) => level);
  if (at < 0) return;
  // What looked like more prefixes is the start of the message.
  const start = entry.envelopes.splice(at + 1).map(({ prefix }) => prefix).join("");
  const text = withoutColour(entry.text = start + entry.text);
  let { level, name = "", fields: own } = entry.envelopes[at];
  // systemd gives `info` to all that a program prints, so there the text knows better.
  if (level === "info") {
    if (CRASH.test(text)) return;
    level = readLevel(text)?.level ?? level;
  }
  const { message, fields } = readTextBody(text);
  entry.record = { level, stamp: undefined, name, message, fields: { ...own, ...fields } };
}

/** The record's own time if that has a date, or else that of the nearest platform that has one. */
export function stampOfEntry({ record, envelopes }: Entry): Stamp | undefined {
  const own = record?.stamp;
  if (own?.hasZone && own.times.length > 0) return own;
  const hosts = envelopes.filter(({ time }) => time !== undefined).map(({ time }) => stampOf(time));
  const stamps = [own, ...hosts.reverse()].filter((stamp) => stamp?.times.length);
  return stamps.find((stamp) => stamp!.hasZone) ?? stamps[0] ?? own;
}

/** The level that plain text names at its start, as winston's `info: ready` does. */
export function levelOfText({ envelopes, text }: Entry): Level | undefined {
  // `[INFO] ` looks like a prefix too, so the text is tried from each prefix on.
  const layers = [text];
  for (const { prefix } of envelopes.toReversed()) layers.unshift(prefix + layers[0]);
  return layers.map((text) => readLevel(text)?.level).find(Boolean);
}

/** All the keys and values that an entry has, in the record, in its line and around it. */
export function dataOfEntry({ record, envelopes }: Entry): (Fields | undefined)[] {
  const around = envelopes.flatMap(({ data, fields }) => [data, fields]);
  if (!record) return around;
  const { level, name, message, fields, data } = record;
  return [fields, { level, logger: name, name, msg: message, message }, data, ...around];
}
