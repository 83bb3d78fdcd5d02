// Takes the envelopes off a log's lines, joins those that a platform has split, and reads the records.
import { isObject } from "../../internal/options.ts";
import { ownCopy } from "../../internal/text/memoize.ts";
import type { Fields, Level } from "../../log/types.ts";
import { readLevel } from "../bridges/_line_level.ts";
import type { OwnKeys } from "../formats/_own_keys.ts";
import { cloudEnvelopes } from "./_clouds.ts";
import { type Envelope, jsonEnvelope, textEnvelope } from "./_envelopes.ts";
import { IndentedJson } from "./_indented.ts";
import { withoutColour } from "./_levels.ts";
import { NAMES } from "./_own_keys.ts";
import { logfmtRecord, readTextBody, textRecord } from "./_pairs.ts";
import { parseJson, type ReadRecord, recordIn } from "./_records.ts";
import { type Stamp, stampOf } from "./_stamps.ts";

/** The longest line that is read, and the most that waits in parts, so that memory stays bounded. */
export const MAX_LINE_LENGTH = 4 * 1024 * 1024;
const MAX_WAITING_WRITERS = 256;
const MAX_ENVELOPES = 16;
/** A part in the middle of a line that pm2 has cut is a whole read from a pipe, so it is long. */
const MIN_MIDDLE_PART = 4096;

/** A prefix may have braces of its own, so JSON is looked for at so many places in a line. */
const MAX_JSON_STARTS = 4;

/** One line as its program wrote it. */
export interface Entry {
  /** The lines of the log that it came in. They may hold other entries too. */
  lines: string[];
  /** What was around it, outermost first. */
  envelopes: Envelope[];
  text: string;
  /** The text's keys and values, if it is JSON. */
  json?: Fields;
  record?: ReadRecord;
  /** For a line that is too long to read, which of its pieces this is. */
  piece?: "first" | "middle" | "last";
}

export class LineReader {
  readonly #rename: Partial<OwnKeys>;
  readonly #take: (entry: Entry) => void;
  /** The start of each writer's split line, the oldest first. */
  readonly #waiting = new Map<string, { entry: Entry; size: number }>();
  #waitingSize = 0;
  readonly #indented = new IndentedJson(
    MAX_LINE_LENGTH,
    (data) => this.#isLog(data),
    (lines) => this.#open({ lines, envelopes: [], text: lines.join("\n") }),
  );

  constructor(rename: Partial<OwnKeys>, take: (entry: Entry) => void) {
    this.#rename = rename;
    this.#take = take;
  }

  read(line: string): void {
    this.#indented.read(line);
    while (this.#waitingSize > MAX_LINE_LENGTH || this.#waiting.size > MAX_WAITING_WRITERS) {
      this.#giveUpOldest();
    }
  }

  /** Passes on a piece of a line that is too long to read. */
  pass(text: string, piece: Entry["piece"]): void {
    this.#indented.end();
    this.#take({ lines: [text], envelopes: [], text, piece });
  }

  /** Gives out the lines whose last part has not come. */
  end(): void {
    this.#indented.end();
    while (this.#waiting.size > 0) this.#giveUpOldest();
  }

  #open(entry: Entry): void {
    const found = this.#look(entry);
    if (!found) {
      if (entry.envelopes.length > 0) useHosts(entry);
      return this.#take(entry);
    }
    for (const envelope of found) {
      // pm2's JSON holds all that one read from its pipe has brought.
      const texts = envelope.mayBeCut ? envelope.inner.split(/\r?\n/) : [envelope.inner];
      texts.forEach((text, i) => {
        const inner = { lines: entry.lines, envelopes: [...entry.envelopes, envelope], text };
        const isBetweenOthers = i > 0 && i < texts.length - 1;
        if (isBetweenOthers || this.#isWhole(inner, envelope)) this.#open(inner);
      });
    }
  }

  /**
   * Gives the next envelope, or one for each line of a batch. If there is none, it gives the entry
   * its record, if it has one.
   */
  #look(entry: Entry): Envelope[] | undefined {
    const { text, envelopes } = entry;
    if (envelopes.length >= MAX_ENVELOPES) return undefined;
    try {
      const data = parseJson(text);
      if (data) {
        const found = envelopesIn(data);
        if (found) return found;
        entry.json = data;
        entry.record = recordIn(data, text, this.#rename);
        return undefined;
      }
      const record = logfmtRecord(text, this.#rename) ?? textRecord(text);
      // `INFO: ` is only a prefix if all that follows is another record.
      if (record && !(record.isText && record.message[0] === "{")) {
        return void (entry.record = record);
      }
      const envelope = record ? undefined : textEnvelope(text);
      const found = envelope ? [envelope] : this.#jsonIn(text);
      if (!found) entry.record = record;
      return found;
    } catch {
      return undefined; // nested too deeply to read, or an envelope's key holds something odd
    }
  }

  /** Finds a log's JSON at the end of a line, whatever stands before it: an object, or a list of them. */
  #jsonIn(text: string): Envelope[] | undefined {
    if (!/[}\]],?$/.test(text.trimEnd().replace(LAST_COLOUR, "").slice(-2))) return undefined;
    let tries = 0;
    for (const { index } of text.matchAll(/(?:\[ ?)?\{\s{0,80}"/g)) {
      const prefix = text.slice(0, index);
      // What is inside other JSON, whole or cut short, is only a part of that.
      const isInside = prefix.split("{").length > prefix.split("}").length;
      if (tries++ === MAX_JSON_STARTS || isInside || QUOTES_JSON.test(prefix)) break;
      const json = text.slice(index).trimEnd().replace(LAST_COLOUR, "");
      const isList = json[0] === "[";
      const items = isList ? parseJson(`{"items":${json}}`)?.items : [parseJson(json)];
      if (!Array.isArray(items) || !items.every((item) => isObject(item) && this.#isLog(item))) {
        continue;
      }
      return items.map((item) => ({
        inner: isList ? JSON.stringify(item) : json,
        prefix,
        writer: "",
      }));
    }
    return undefined;
  }

  #isLog(data: Fields): boolean {
    try {
      return !!(envelopesIn(data) ?? recordIn(data, "", this.#rename));
    } catch {
      return false; // as in `#look`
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
    const size = entry.lines.reduce((sum, line) => sum + line.length, 0);
    for (const line of entry.lines) lines.push(ownCopy(line));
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

function envelopesIn(data: Fields): Envelope[] | undefined {
  const host = jsonEnvelope(data);
  return host ? [host] : cloudEnvelopes(data);
}

/** An error that quotes a record, which must not be hidden for that record's level. */
const QUOTES_JSON = /(?:error|exception|fatal)\]?: +\S/i;
// deno-lint-ignore no-control-regex
const LAST_COLOUR = /(?:\x1b\[[\d;]{0,32}m){1,4}$/;

/** An error's first line, a frame or other indented line below it, or Node's last words. */
const CRASH =
  /^(?:\s|[\w.$]{0,80}(?:Error|Exception)(?: \[\w+\])?(?::|$)|Uncaught |Traceback |Node\.js v|\}$|(?:file:\/\/)?\/\S+:\d+$)/;

/** Gives an entry what its hosts know of it. With a host's level, anything is a record. */
function useHosts(entry: Entry): void {
  const { envelopes, json } = entry;
  const at = envelopes.findLastIndex(({ level }) => level);
  if (at >= 0 && json && !NAMES.level.some((key) => key in json) && !entry.record?.level) {
    const message = NAMES.msg.some((key) => key in json) ? {} : { message: "" };
    const record = recordIn({ ...json, ...message, severity: envelopes[at].level }, "", {});
    entry.record = record && { ...record, data: undefined };
  } else if (at >= 0 && !entry.record) useHostsLevel(entry, at);

  const { record } = entry;
  if (!record) return;
  for (const { lent } of envelopes) {
    for (const key in lent) {
      if (lent[key] === undefined || key in record.fields) continue;
      record.fields[key] = lent[key];
      record.data = undefined;
    }
  }
}

function useHostsLevel(entry: Entry, at: number): void {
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

/** All the keys and values that an entry has: in its record and its line, and around it. */
export function dataOfEntry(
  { record, envelopes, json }: Entry,
): [own: (Fields | undefined)[], around: (Fields | undefined)[]] {
  const around = envelopes.flatMap(({ data, fields }) => [data, fields]);
  if (!record) return [[], around];
  const { level, name, message, fields } = record;
  return [
    [{ level, logger: name, name, msg: message, message }, fields, record.data ?? json],
    around,
  ];
}
