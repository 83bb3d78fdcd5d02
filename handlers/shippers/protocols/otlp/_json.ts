// OTLP in JSON.
import { KeyCache } from "../../../../internal/record/key_cache.ts";
import type { Fields, Level, LogRecord } from "../../../../log/types.ts";
import { ByteWriter, type Packed, packText } from "../../../bytes/_byte_writer.ts";
import type { JsonWriter } from "../../../bytes/_json_writer.ts";
import { LineStart } from "../../../bytes/_line_start.ts";
import { writeScalar } from "../../../bytes/_scalars.ts";
import { nanoseconds } from "../../../formats/_json.ts";
import { splitTrace } from "../../../formats/_known_fields.ts";
import { asBytes, grouped, nanosOf, setNanos } from "../../_bytes.ts";
import type { Stamp } from "../../_transport.ts";
import { type Encoding, SEVERITIES, withException } from "./_record.ts";

/** What stands before a value, by its type. A 64-bit integer is written as a string. */
const OPENINGS = ['{"stringValue":', '{"intValue":"', '{"doubleValue":', '{"boolValue":', ""];

/** For each key, the start of its `KeyValue` with each opening, as they come to be needed. */
const keys = /* @__PURE__ */ new KeyCache(() => OPENINGS.map((): Packed | undefined => undefined));

/** The text before a record's time, and that between it and its observed time. */
const BEFORE_TIME = '{"timeUnixNano":"';
const BETWEEN_TIMES = '","observedTimeUnixNano":"';

const start = /* @__PURE__ */ new LineStart<number, Level>(
  (writer, time) =>
    writer.text(
      `${BEFORE_TIME}${nanoseconds(time)}${BETWEEN_TIMES}${nanoseconds(time)}"`,
    ),
  (writer, level, _, message) => {
    writer.text(`,"severityNumber":${SEVERITIES[level]},"severityText":"${level.toUpperCase()}"`);
    writer.ascii(',"body":{"stringValue":');
    writeText(writer, message);
    writer.ascii('},"attributes":');
  },
);

export function jsonEncoding(resource: Fields): Encoding {
  const writer = new ByteWriter();
  writer.ascii('{"resourceLogs":[{"resource":{"attributes":');
  writeAttributes(writer, resource);
  writer.ascii('},"scopeLogs":[');
  const head = writer.decode();
  const scope = (name: string) => `{"scope":${JSON.stringify({ name })},"logRecords":[`;
  return {
    contentType: "application/json",
    encode: asBytes(writeLogRecord, { groupOf: (record) => record.name, form: "list" }),
    body: (batch) => grouped(batch, head, scope, "]}]}"),
  };
}

function writeLogRecord(
  writer: JsonWriter,
  { time, level, message, fields }: LogRecord,
  stamp: Stamp,
): void {
  const { traceId, spanId, traceFlags, rest } = splitTrace(fields);
  const { length: from } = writer;
  start.write(writer, time, level, "", message);
  const later = nanosOf(stamp);
  if (later > 0 && time >= 1) setNanos(writer, endOfTimes(writer, from), later);
  writeAttributes(writer, withException(rest));
  if (traceId !== undefined) writer.ascii(`,"traceId":"${traceId}"`);
  if (spanId !== undefined) writer.ascii(`,"spanId":"${spanId}"`);
  if (traceFlags !== undefined) writer.ascii(`,"flags":${traceFlags}`);
  writer.byte(0x7d);
}

/** Where the observed time ends, in a record that starts at `from`. Both times are of one length. */
function endOfTimes({ bytes }: ByteWriter, from: number): number {
  const first = from + BEFORE_TIME.length;
  let digits = 0;
  while (bytes[first + digits] !== 0x22) digits++;
  return first + digits + BETWEEN_TIMES.length + digits;
}

/** Writes an array of `KeyValue`s. */
function writeAttributes(writer: ByteWriter, fields: Fields): void {
  const { length: start } = writer;
  let key = keys.start;
  for (const name in fields) {
    if (!Object.prototype.hasOwnProperty.call(fields, name)) continue;
    const value = fields[name];
    if (value === undefined) continue;
    const type = typeOf(value);
    key = keys.after(key, name);
    writer.packed(
      key.facts[type] ??= packText(
        `,{"key":${JSON.stringify(name)},"value":${OPENINGS[type]}`,
      ),
    );
    writeValue(writer, value, type);
    // `"}}` after an integer, and `}}` after all else.
    writer.reserve(0);
    writer.view.setInt32(writer.length, type === 1 ? 0x227d7d00 : 0x7d7d0000);
    writer.length += type === 1 ? 3 : 2;
  }
  writer.enclose(start, 0x5b);
}

/** A value's place in `OPENINGS`. */
function typeOf(value: unknown): number {
  if (typeof value === "string") return 0;
  if (typeof value === "number") return Number.isSafeInteger(value) ? 1 : 2;
  return typeof value === "boolean" ? 3 : 4;
}

/** Writes an `AnyValue` after its opening, and leaves its ending to the caller. */
function writeValue(writer: ByteWriter, value: unknown, type: number): void {
  if (type === 4) return writeContainer(writer, value);
  if (typeof value === "string") return writeText(writer, value);
  writer.reserve(0);
  const end = writeScalar(writer.view, writer.length, value);
  if (end > 0) writer.length = end;
  else writer.string(`${value}`);
}

/** Writes the `AnyValue` of an array, an object or `null`, but for its last brace. */
function writeContainer(writer: ByteWriter, value: unknown): void {
  if (value === null || value === undefined) return writer.byte(0x7b);
  if (Array.isArray(value)) {
    writer.ascii('{"arrayValue":{"values":');
    const { length: start } = writer;
    for (const item of value) {
      const type = typeOf(item);
      writer.ascii(`,${OPENINGS[type]}`);
      writeValue(writer, item, type);
      writer.ascii(type === 1 ? '"}' : "}");
    }
    writer.enclose(start, 0x5b);
  } else {
    writer.ascii('{"kvlistValue":{"values":');
    writeAttributes(writer, value as Fields);
  }
  writer.byte(0x7d);
}

/** A string with only the escapes that JSON demands: a collector reads this body, not a terminal. */
function writeText(writer: ByteWriter, text: string): void {
  const { length: start } = writer;
  writer.string(text);
  if (writer.length - start === text.length + 2 || !/[\x7f-\x9f\u2028-\u2069]/.test(text)) return;
  writer.length = start;
  writer.text(JSON.stringify(text));
}
