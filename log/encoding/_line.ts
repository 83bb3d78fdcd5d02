// A record as one JSON line, and that line as a plain record again.
import { isObject } from "../../internal/options/rules.ts";
import { isError } from "../../internal/values/kinds.ts";
import { put } from "../../internal/values/markers.ts";
import { peek } from "../../internal/values/peek.ts";
import type { Fields, Handler, Level, LogRecord } from "../types.ts";
import { type ByteWriter, type Packed, writeWords } from "./_byte_writer.ts";
import { fieldKey } from "./_reserved.ts";
import { writeNumber } from "./_scalars.ts";
import { type Rules, ValueWriter } from "./_value_writer.ts";

/** A record without its fields. */
export type Head = Omit<LogRecord, "fields">;

/** The fields of a child logger. */
export interface Bound {
  readonly fields: Fields;
  /** A child often logs only once, so its bytes are kept only when it logs again. */
  used: boolean;
  bytes: Packed | undefined;
  /** The rules that the bytes were written under. */
  rules?: Rules;
}

/** All of a head that redaction and the limits cannot change. */
export type Stamp = Pick<Head, "time" | "level">;

/**
 * Takes a line, newline included. The bytes must not be changed, and are good only until it
 * returns. `raw` is the caller's own fields, only to be handed to {@linkcode readLine}.
 */
export type TakeLine<T = void> = (line: ByteWriter, stamp: Stamp, raw: Fields | undefined) => T;

/**
 * On the `handle` function of a handler that takes JSON lines, which spares making a record. It is
 * not on the handler, so that `{ ...handler, handle }` and a spy are never bypassed.
 */
export const TAKE_LINE: unique symbol = /* @__PURE__ */ Symbol();

export function lineTakerOf(handler: Handler): TakeLine | undefined {
  return (handler.handle as { [TAKE_LINE]?: TakeLine })[TAKE_LINE];
}

class LineWriter extends ValueWriter {
  // A line's start, up to its level, stays in the buffer for the next line. Making an ISO string
  // costs more than the rest of a line, so within a second only the milliseconds are written.
  #time = NaN;
  #second = NaN;
  #level = "";
  #timeEnd = 0;
  #levelEnd = 0;
  #misses = 0;
  busy = false;
  /** For a line that is made while this one is in use. */
  spare: LineWriter | undefined;

  line(head: Head | undefined, bound: Bound | undefined, fields: Fields | undefined): void {
    if (head) this.#head(head);
    else this.#time = this.#second = NaN;
    if ((!bound || this.#bound(bound)) && fields) this.fields(fields);
    if (this.length > this.limit) this.overflowed = true;
    this.enclose(0, 0x7b);
    this.view.setUint8(this.length++, 0x0a);
  }

  override reset(): void {
    super.reset();
    this.#time = this.#second = NaN;
  }

  #head({ time, level, name, message }: Head): void {
    if (time !== this.#time || level !== this.#level) this.#restart(time, level);
    this.length = this.#levelEnd;
    const { labels } = this.rules;
    // A program's messages are few, and their lengths tell most of them apart without a hash.
    const slot = (message.length + name.length * 7) & 63;
    const label = labels[slot];
    if (label !== undefined && label.message === message && label.name === name && !this.cutting) {
      // The buffer always has room for a line's start and a label.
      writeWords(this.view, this.length, label.bytes.words);
      this.length += label.bytes.length;
    } else this.#label(name, message, slot);
  }

  #label(name: string, message: string, slot: number): void {
    const { limit, cutting, length: start } = this;
    if (name !== "") {
      if (cutting) this.limit = limit >> 2;
      this.ascii(',"logger":');
      this.text(name);
    }
    if (cutting) this.limit = this.length + (limit - this.length >> 1);
    this.ascii(',"msg":');
    this.text(message);
    this.limit = limit;
    // Only now and then, because a message with values in it never comes again.
    if (++this.#misses % 7 === 0 && !cutting && !this.overflowed && this.length - start < 200) {
      this.rules.labels[slot] = { name, message, bytes: this.pack(start) };
    }
  }

  #restart(time: number, level: Level): void {
    const second = Math.floor(Math.trunc(time) / 1000);
    if (second !== this.#second) {
      this.ascii(`{"time":"${new Date(time).toISOString()}","level":`);
      this.#timeEnd = this.length;
      this.#second = second;
      this.#level = "";
    }
    // The leading 1 keeps the zeros, and is then made the decimal point again.
    const point = this.#timeEnd - '.000Z","level":'.length;
    writeNumber(this.view, point, 1000 + Math.trunc(time) - second * 1000);
    this.view.setUint8(point, 0x2e);
    this.#time = time;
    if (level === this.#level) return;
    this.length = this.#timeEnd;
    this.string(level);
    this.#levelEnd = this.length;
    this.#level = level;
  }

  #bound(bound: Bound): boolean {
    if (bound.bytes && bound.rules === this.rules && !this.cutting) {
      this.packed(bound.bytes);
      return true;
    }
    const start = this.length;
    const complete = this.fields(bound.fields);
    if (bound.used && !this.cutting && !this.overflowed) {
      bound.bytes = this.pack(start);
      bound.rules = this.rules;
    }
    bound.used = true;
    return complete;
  }
}

/** The buffer is let go when a huge record has grown it past this size. */
const MAX_IDLE_BYTES = 2 * 1024 * 1024;

/** A constant, so that the engine need not check what it is. */
const shared = /* @__PURE__ */ new LineWriter();

function idleWriter(): LineWriter {
  let writer = shared;
  while (writer.busy) writer = writer.spare ??= new LineWriter();
  return writer;
}

/** Encodes a record. `bound` and `fields` must share no key. */
export function encodeLine<T>(
  head: Head | undefined,
  bound: Bound | undefined,
  fields: Fields | undefined,
  rules: Rules,
  take: TakeLine<T>,
): T {
  // A getter that logs, or a handler under a wrapper, must leave the outer line alone.
  const writer = shared.busy ? idleWriter() : shared;
  const limit = rules.maxBytes - 2; // for the brace and the newline
  writer.busy = true;
  try {
    writer.begin(rules, limit, false);
    writer.line(head, bound, fields);
    if (writer.overflowed) {
      writer.begin(rules, limit, true);
      writer.line(head, bound, fields);
    }
    return take(writer, head!, fields);
  } finally {
    writer.busy = false;
    if (writer.capacity > MAX_IDLE_BYTES) writer.reset();
  }
}

/**
 * The error behind a record's `error` field, whose data does not say which layers are the kit's.
 */
export const originalErrors: WeakMap<object, Error> = /* @__PURE__ */ new WeakMap();

/** The record that a handler gets: exactly what its JSON line says. */
export function toRecord(
  head: Head,
  bound: Bound | undefined,
  raw: Fields | undefined,
  rules: Rules,
): LogRecord {
  return readLine(encodeLine(head, bound, raw, rules, decode), head, raw);
}

function decode(line: ByteWriter): string {
  return line.decode();
}

/** A new record from the text of its line. */
export function readLine(text: string, { time, level }: Stamp, raw: Fields | undefined): LogRecord {
  const line = JSON.parse(text);
  const fields = {};
  for (const key of Object.keys(line)) {
    const name = fieldKey(key);
    if (name !== undefined) put(fields, name, line[key]);
  }
  const error = isObject(line.error) ? peek(raw, "error") : undefined;
  if (isError(error)) originalErrors.set(line.error, error);
  return {
    time,
    level,
    name: line.logger ?? "",
    message: line.msg,
    fields,
  };
}

/** A value as plain data. Paths are left for the record, where its place is known. */
export function snapshot(value: unknown, rules: Rules): unknown {
  const pathless = { ...rules, paths: undefined };
  return JSON.parse(encodeLine(undefined, undefined, { "": value }, pathless, decode))[""];
}
