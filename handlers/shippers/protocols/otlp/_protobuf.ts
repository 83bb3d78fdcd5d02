// OTLP in Protocol Buffers. The numbers are those of the fields in OpenTelemetry's logs.proto.
import { parseObject } from "../../../../internal/http/response.ts";
import { peek } from "../../../../internal/values/peek.ts";
import type { Fields, LogRecord } from "../../../../log/types.ts";
import { ByteWriter } from "../../../bytes/_byte_writer.ts";
import { splitTrace } from "../../../formats/_known_fields.ts";
import { asBytes, bodyFor, copyInto, groupsOf, nanosOf } from "../../_bytes.ts";
import type { Reply } from "../../_http.ts";
import type { Receipt, Stamp } from "../../_transport.ts";
import { type Encoding, SEVERITIES, withException } from "./_record.ts";

// As much of the Protocol Buffers wire format as OTLP's logs need.

/** Wire types. A field's tag is its number times 8, plus one of these. */
const VARINT = 0;
const FIXED64 = 1;
const SIZED = 2;
const FIXED32 = 5;

function writeTag(writer: ByteWriter, field: number, type: number): void {
  writer.byte(field << 3 | type); // every field here is numbered below 16
}

/** Writes a safe integer. A negative one takes ten bytes, as in an `int64`. */
function writeVarint(writer: ByteWriter, value: number): void {
  let high = Math.floor(value / 2 ** 32) >>> 0;
  let low = value >>> 0;
  while (high > 0 || low > 127) {
    writer.byte(low & 127 | 128);
    low = (low >>> 7 | high << 25) >>> 0;
    high >>>= 7;
  }
  writer.byte(low);
}

/** Starts a field whose size is not known yet, and returns the offset that `endMessage` needs. */
function beginMessage(writer: ByteWriter, field: number): number {
  writeTag(writer, field, SIZED);
  writer.byte(0);
  return writer.length;
}

/** Writes the size of a field. One byte was left for it, so a long field is moved to make room. */
function endMessage(writer: ByteWriter, start: number): void {
  const size = writer.length - start;
  if (size < 128) return void (writer.bytes[start - 1] = size);
  const more = Math.floor((31 - Math.clz32(size)) / 7);
  writer.reserve(more);
  writer.bytes.copyWithin(start + more, start, start + size);
  writer.length = start - 1;
  writeVarint(writer, size);
  writer.length += size;
}

function writeStringField(writer: ByteWriter, field: number, text: string): void {
  const start = beginMessage(writer, field);
  writer.text(text);
  endMessage(writer, start);
}

/** A message's numbers and sized fields, by field number, as far as it can be read. */
function readMessage(bytes: Uint8Array): Map<number, number | Uint8Array> {
  const fields = new Map<number, number | Uint8Array>();
  let at = 0;
  function varint(): number {
    let value = 0;
    for (let scale = 1; at < bytes.length; scale *= 128) {
      value += (bytes[at] & 127) * scale;
      if (bytes[at++] < 128) break;
    }
    return value;
  }
  while (at < bytes.length) {
    const tag = varint();
    const type = tag & 7;
    if (type === VARINT) fields.set(tag >> 3, varint());
    else if (type === SIZED) {
      const size = varint();
      fields.set(tag >> 3, bytes.subarray(at, at += size));
    } else if (type === FIXED64 || type === FIXED32) at += type === FIXED64 ? 8 : 4;
    else break;
  }
  return fields;
}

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

// What an OTLP server says about a batch, in either encoding.

export function readReply({ ok, headers }: Response, { text, chunks }: Reply): Receipt {
  let rejected, warning;
  // Loki's failures are protobuf under another type. No text starts with a status's first tag.
  const isStatus = !ok && ["\x08", "\x12"].includes(text[0]);
  if (isStatus || /protobuf/.test(headers.get("content-type") ?? "")) {
    const body = new ByteWriter();
    for (const chunk of chunks) body.copy(chunk);
    // A success has a partial success in its first field, and a failure is a status. In both of
    // those, the message is the second field.
    let fields = readMessage(body.written());
    if (ok) fields = readMessage(bytesIn(fields.get(1)));
    rejected = fields.get(1);
    warning = new TextDecoder().decode(bytesIn(fields.get(2))) || undefined;
  } else {
    const partial = parseObject(text)?.partialSuccess;
    rejected = peek(partial, "rejectedLogRecords");
    warning = peek(partial, "errorMessage");
  }
  return {
    rejected: Number(rejected) > 0 ? Math.floor(Number(rejected)) : 0, // a 64-bit value may be text
    warning: typeof warning === "string" ? warning : undefined,
  };
}

function bytesIn(field: unknown): Uint8Array {
  return field instanceof Uint8Array ? field : new Uint8Array();
}
