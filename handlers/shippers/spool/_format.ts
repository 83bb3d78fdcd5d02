// The lines of a spool's file, as docs/formats.md describes them.
import { parseObject } from "../../../internal/http/response.ts";
import { OBJECT } from "../../../internal/options.ts";
import { LEVEL } from "../../../log/internal.ts";
import type { LogRecord } from "../../../log/types.ts";
import type { Stamp } from "../_transport.ts";

export const HEADER = '{"spool":2}\n';

/** No record's line is shorter. It bounds how many records a damaged stretch can have had. */
const MIN_LINE = 60;

/** Far more records than fit in one file. */
const MAX_NUMBER = 100_000;

/** What stands before the start of a record where JSON could have no object: a newline is lost there. */
const GLUED = /([^\n:,[])(?=\{"(?:n":\d+,")?time":)/g;

type SpooledRecord = LogRecord & { stamp: Stamp };

/** A record's line, but for its start, which has its number. */
export function lineEndOf({ time, level, name, message, fields }: LogRecord, stamp: Stamp): string {
  return `${JSON.stringify({ time, level, name, message, fields, stamp }).slice(1)}\n`;
}

export function recordLine(number: number, end: string): string {
  return `{"n":${number},${end}`;
}

export function markLine(from: number, to: number): string {
  return `[${from},${to}]\n`;
}

/** Undefined for a line that is torn or damaged. */
export function spooledRecordIn(line: string): SpooledRecord | undefined {
  const data = parseObject(line);
  const isRecord = data && typeof data.time === "number" && LEVEL.test(data.level) &&
    typeof data.name === "string" && typeof data.message === "string" && OBJECT.test(data.fields);
  return isRecord ? data as unknown as SpooledRecord : undefined;
}

export interface Line {
  number: number;
  text: string;
}

export interface Contents {
  /** The records that are not settled. A line may still prove damaged when it is parsed. */
  lines: Line[];
  /** Their numbers, and those of the unsettled records that damage has taken. */
  unsettled: Ranges;
  /** How many bytes are no line at all, such as the zeros that a power cut leaves. A torn line is one. */
  ruined: number;
  /** Whether the number of records that damage has taken is a guess. */
  isEstimate: boolean;
}

/** A record's line, or a damaged stretch, which has no text. */
interface Piece {
  text?: string;
  length: number;
}

/**
 * @param version The one that the file's name implies, in case its first line is damaged.
 * @throws If the first line names a later version.
 */
export function parseFile(text: string, version: number): Contents {
  const named = parseObject(/^\s*(.{0,200})/.exec(text)![1])?.spool;
  if (named !== undefined && named !== 1 && named !== version) {
    throw new Error(`its first line is not {"spool":${version}}, so it is left as it is`);
  }
  const hasNumbers = (named ?? version) === 2;
  // Parsing each line twice is slow. But in version 1, damage that passed for one line would shift
  // the marks onto records that were never sent.
  const isStrict = text.includes("\0") || !hasNumbers && text.includes("\n[");
  const marks = new Ranges();
  const pieces: Piece[] = [];
  let ruined = 0;
  const isTornHeader = `{"spool":${version}}`.startsWith(text);
  for (const part of isTornHeader ? [] : text.replace(GLUED, "$1\n").split(/\n|(\0+)/)) {
    let line = part?.trim();
    if (!line || /^\{"spool":\d\}$/.test(line)) continue;
    // A whole record, whose newline has become some other character.
    if (!line.endsWith("}") && spooledRecordIn(line.slice(0, -1))) line = line.slice(0, -1);
    const mark = line[0] === "[" && /^\[(?:(\d{1,9}),(\d{1,9})\]|[\d,]*)$/.exec(line);
    if (mark) {
      // A mark that is torn counts for nothing, and its records are sent again.
      if (Number(mark[1]) <= Number(mark[2])) marks.add(Number(mark[1]), Number(mark[2]));
      continue;
    }
    const { length } = line;
    const last = pieces.at(-1);
    if (isStrict ? spooledRecordIn(line) : line[0] === "{" && line.endsWith("}")) {
      pieces.push({ text: line, length });
      continue;
    }
    if (line[0] !== "{" || /[\p{Cc}\ufffd]/u.test(line)) ruined += length;
    if (last && !last.text) last.length += length;
    else pieces.push({ length });
  }
  const whole = pieces.filter(({ text }) => text);
  const usual = whole.reduce((sum, { length }) => sum + length + 1, 0) / whole.length;
  const guess = ({ length }: Piece) => Math.round(length / usual) || 1;
  return { ...(hasNumbers ? byNumber : byPosition)(pieces, marks, guess), ruined };
}

type Numbered = Omit<Contents, "ruined">;

/** Version 2. Each record has its number, so a gap tells how many are missing. */
function byNumber(pieces: Piece[], marks: Ranges, guess: (piece: Piece) => number): Numbered {
  const lines: Line[] = [];
  const all = new Ranges();
  let next = 0;
  let damaged = 0;
  for (const { text, length } of pieces) {
    const number = text ? Number(/^\{"n":(\d{1,9}),/.exec(text)?.[1]) : NaN;
    if (!text) {
      damaged += length;
    } else if (number >= next && number <= MAX_NUMBER) {
      if (!marks.covers(number)) lines.push({ number, text });
      [next, damaged] = [number + 1, 0];
    } else {
      // A number is damaged, so the marks cannot be trusted to mean the records that they name.
      return byPosition(pieces, new Ranges(), guess);
    }
  }
  if (damaged > 0) next += guess({ length: damaged });
  if (next > 0) all.add(0, next - 1);
  return { lines, unsettled: all.without(marks), isEstimate: damaged > 0 };
}

/**
 * Version 1. A record's number is its position, which after damage is known only within bounds. It
 * counts as settled only if the marks cover all the numbers that it may have.
 */
function byPosition(pieces: Piece[], marks: Ranges, guess: (piece: Piece) => number): Numbered {
  const lines: Line[] = [];
  const unsettled = new Ranges();
  let [least, number, most] = [0, 0, 0];
  let isEstimate = false;
  for (const piece of pieces) {
    const { text, length } = piece;
    const count = text ? 1 : guess(piece);
    if (!marks.covers(least, most + count - 1)) {
      unsettled.add(number, number + count - 1);
      if (text) lines.push({ number, text });
      else isEstimate = true;
    }
    number += count;
    least += text ? 1 : 0;
    most += text ? 1 : Math.max(count, Math.ceil(length / MIN_LINE));
  }
  return { lines, unsettled, isEstimate };
}

/** A set of whole numbers that mostly follow each other. */
export class Ranges {
  size = 0;
  /** Each is from one number to another, both included. They are in order, and do not touch. */
  readonly #all: [number, number][] = [];

  add(from: number, to: number = from): void {
    const all = this.#all;
    let end = all.length;
    while (end > 0 && all[end - 1][0] > to + 1) end--;
    let start = end;
    for (; start > 0 && all[start - 1][1] >= from - 1; start--) {
      const [low, high] = all[start - 1];
      [from, to] = [Math.min(from, low), Math.max(to, high)];
      this.size -= high - low + 1;
    }
    all.splice(start, end - start, [from, to]);
    this.size += to - from + 1;
  }

  /** Whether it has every number from one to another. */
  covers(from: number, to: number = from): boolean {
    const all = this.#all;
    let [start, end] = [0, all.length];
    while (start < end) {
      const middle = start + end >> 1;
      if (all[middle][1] < from) start = middle + 1;
      else end = middle;
    }
    return start < all.length && all[start][0] <= from && to <= all[start][1];
  }

  /** The ranges of the numbers that another set does not have. */
  without(other: Ranges): Ranges {
    const rest = new Ranges();
    for (let [from, to] of this.#all) {
      for (const [low, high] of other.#all) {
        if (high < from || low > to) continue;
        if (low > from) rest.add(from, low - 1);
        from = high + 1;
      }
      if (from <= to) rest.add(from, to);
    }
    return rest;
  }

  toArray(): readonly (readonly [number, number])[] {
    return this.#all;
  }
}
