// OTLP in Protocol Buffers. The numbers are those of the fields in OpenTelemetry's logs.proto.
import type { Fields, LogRecord } from "../../../../log/types.ts";
import type { ByteWriter } from "../../../bytes/_byte_writer.ts";
import { splitTrace } from "../../../formats/_known_fields.ts";
import { asBytes, bodyFor, copyInto, groupsOf } from "../../_bytes.ts";
import type { Stamp } from "../../_transport.ts";
import { nanosOf } from "../_nanos.ts";
import { type Encoding, SEVERITIES, withException } from "./_record.ts";
import {
  beginMessage,
  endMessage,
  FIXED32,
  FIXED64,
  VARINT,
  writeStringField,
  writeTag,
  writeVarint,
} from "./_wire.ts";

export function protobufEncoding(resource: Fields): Encoding {
  return {
    contentType: "application/x-protobuf",
    encode: asBytes(writeLogRecord, { groupOf: (record) => record.name, form: "binary" }),
    body(batch) {
      const body = bodyFor(batch);
      const resourceLogs = beginMessage(body, 1);
      const attributes = beginMessage(body, 1);
      writeAttributes(body, 1, resource);
      endMessage(body, attributes);
      for (const [name, items] of groupsOf(batch)) {
        const scopeLogs = beginMessage(body, 2);
        const scope = beginMessage(body, 1);
        writeStringField(body, 1, name);
        endMessage(body, scope);
        copyInto(body, items, 0);
        endMessage(body, scopeLogs);
      }
      endMessage(body, resourceLogs);
      return body.written();
    },
  };
}

/** Writes a record as one of the `log_records` of a scope. */
function writeLogRecord(
  writer: ByteWriter,
  { time, level, message, fields }: LogRecord,
  stamp: Stamp,
): void {
  const { traceId, spanId, traceFlags, rest } = splitTrace(fields);
  const record = beginMessage(writer, 2);
  const nanos = BigInt(Math.max(0, Math.trunc(time))) * 1_000_000n;
  for (const field of [1, 11]) { // when it happened, and when it was observed
    const at = fixed(writer, field, FIXED64);
    writer.view.setBigUint64(at, field === 1 ? nanos : nanos + BigInt(nanosOf(stamp)), true);
  }
  writeTag(writer, 2, VARINT);
  writeVarint(writer, SEVERITIES[level]);
  writeStringField(writer, 3, level.toUpperCase());
  writeAnyValue(writer, 5, message);
  writeAttributes(writer, 6, withException(rest));
  if (traceFlags !== undefined) {
    const at = fixed(writer, 8, FIXED32);
    writer.view.setUint32(at, traceFlags, true);
  }
  if (traceId !== undefined) writeId(writer, 9, traceId);
  if (spanId !== undefined) writeId(writer, 10, spanId);
  endMessage(writer, record);
}

/** Makes room for a field of fixed size, and returns its offset. */
function fixed(writer: ByteWriter, field: number, type: number): number {
  writeTag(writer, field, type);
  writer.reserve(8);
  const { length: at } = writer;
  writer.length += type === FIXED64 ? 8 : 4;
  return at;
}

function writeId(writer: ByteWriter, field: number, hex: string): void {
  const start = beginMessage(writer, field);
  for (let i = 0; i < hex.length; i += 2) writer.byte(parseInt(hex.slice(i, i + 2), 16));
  endMessage(writer, start);
}

/** Writes each field as a `KeyValue`. */
function writeAttributes(writer: ByteWriter, field: number, fields: Fields): void {
  for (const key of Object.keys(fields)) {
    if (fields[key] === undefined) continue;
    const pair = beginMessage(writer, field);
    writeStringField(writer, 1, key);
    writeAnyValue(writer, 2, fields[key]);
    endMessage(writer, pair);
  }
}

function writeAnyValue(writer: ByteWriter, field: number, value: unknown): void {
  const start = beginMessage(writer, field);
  if (typeof value === "string") writeStringField(writer, 1, value);
  else if (typeof value === "boolean" || Number.isSafeInteger(value)) {
    writeTag(writer, typeof value === "boolean" ? 2 : 3, VARINT);
    writeVarint(writer, Number(value));
  } else if (typeof value === "number") {
    const at = fixed(writer, 4, FIXED64);
    writer.view.setFloat64(at, value, true);
  } else if (Array.isArray(value)) {
    const list = beginMessage(writer, 5);
    for (const item of value) writeAnyValue(writer, 1, item);
    endMessage(writer, list);
  } else if (value !== null && value !== undefined) {
    const list = beginMessage(writer, 6);
    writeAttributes(writer, 1, value as Fields);
    endMessage(writer, list);
  }
  endMessage(writer, start);
}
