// What a wrapper passes on. The logger gives it a JSON line, which reaches `jsonHandler` as it is,
// and is parsed only for a handler or a test that wants a record.
import { peek } from "../../internal/values/peek.ts";
import type { ByteWriter } from "../../log/encoding/_byte_writer.ts";
import { lineTakerOf, originalErrors, readLine, type Stamp } from "../../log/encoding/_line.ts";
import type { Fields, Handler, Level, LogRecord } from "../../log/types.ts";

/** A record, or its line. Both have `time` and `level`. */
export type Entry = LogRecord | Encoded;

/** A line that is good only until the wrapper that got it returns. */
export class Encoded {
  readonly time: number;
  readonly level: Level;
  readonly line: ByteWriter;
  readonly raw: Fields | undefined;
  /** The same line, as the wrapper around this one has it. */
  readonly outer: Encoded | undefined;
  /** The record that tests have looked at. The first below that wants one takes it. */
  parsed: LogRecord | undefined;

  constructor(line: ByteWriter, stamp: Stamp, raw: Fields | undefined) {
    this.time = stamp.time;
    this.level = stamp.level;
    this.line = line;
    this.raw = raw;
    this.outer = stamp instanceof Encoded ? stamp : undefined;
  }
}

/** A record that no other branch will get: one that a test has had parsed, or else a new one. */
function takeRecord(entry: Encoded): LogRecord {
  const { parsed, outer } = entry;
  entry.parsed = undefined;
  return parsed ?? (outer ? takeRecord(outer) : readLine(entry.line.decode(), entry, entry.raw));
}

/** The record, to look at. */
export function recordOf(entry: Entry): LogRecord {
  return entry instanceof Encoded ? entry.parsed ??= takeRecord(entry) : entry;
}

/** Calls a handler with the cheapest form that it takes, and returns what it returns. */
export function give(handler: Handler, entry: Entry): unknown {
  if (!(entry instanceof Encoded)) return handler.handle(entry);
  const takeLine = lineTakerOf(handler);
  if (takeLine !== undefined) return takeLine(entry.line, entry, entry.raw);
  return handler.handle(takeRecord(entry));
}

/** An entry that a handler may change without another one seeing it. */
export function copyOf(entry: Entry): Entry {
  if (entry instanceof Encoded) return entry; // each handler's record is parsed anew
  const fields = JSON.parse(JSON.stringify(entry.fields));
  const original = originalErrors.get(entry.fields.error as object);
  if (original) originalErrors.set(fields.error, original);
  return { ...entry, fields };
}

/** Keeps an entry for later, as a function that gives a new copy of it. */
export function keep(entry: Entry): () => Entry {
  if (!(entry instanceof Encoded)) return () => copyOf(entry);
  const text = entry.line.decode();
  const stamp = { time: entry.time, level: entry.level };
  const raw = { error: peek(entry.raw, "error") };
  return () => readLine(text, stamp, raw);
}
