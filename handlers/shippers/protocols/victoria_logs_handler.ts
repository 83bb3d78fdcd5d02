import { arrayOf, integer, isObject, STRING } from "../../../internal/options.ts";
import { renamedKey } from "../../../internal/record/entry.ts";
import { utf8Length } from "../../../internal/text/encoding.ts";
import { escapeUnsafe } from "../../../internal/text/unsafe.ts";
import { isoTime } from "../../../internal/time.ts";
import { put } from "../../../internal/values/markers.ts";
import type { Fields } from "../../../log/types.ts";
import { jsonForm } from "../../bytes/_json_form.ts";
import { LineStart } from "../../bytes/_line_start.ts";
import { limitedTo, writeMember } from "../../formats/_json.ts";
import { asBytes, joinBytes } from "../_bytes.ts";
import { withPath } from "../_endpoint.ts";
import { checkHttp, httpShipper } from "../_http.ts";
import type { HttpShipperOptions, Shipper } from "../options.ts";

/** Options for {@linkcode victoriaLogsHandler}. */
export interface VictoriaLogsOptions extends HttpShipperOptions {
  /** The server's base URL, such as `http://localhost:9428`. */
  url: string | URL;
  /** The fields that make a stream, such as `service`. They should have few values. */
  streamFields?: readonly string[];
  /** The server's limit on a line, if it is not the default of 262,144 bytes. */
  maxLineBytes?: number;
  /** Its limit on an entry's fields, if it is not the default of 1,000. */
  maxFields?: number;
}

const MAX_NAME_BYTES = 128;

/** Where the fields go that would pass a limit, as one JSON text. */
const OVERFLOW = "_overflow";
const OWN = /^(_msg|_time|_stream|_stream_id|_overflow|level|logger)$/;

/**
 * Sends records to VictoriaLogs as JSON lines. The server skips an entry that passes one of its
 * limits and does not say so. So a long record is cut and marked, and a field with too long a name,
 * or too many members, goes into `_overflow` as JSON text. It retries 429 and 5xx. An entry that
 * the server skips for its time is counted as delivered.
 *
 * @example
 * ```ts
 * import { victoriaLogsHandler } from "@scope/kit/handlers";
 * import { createLogger } from "@scope/kit/log";
 *
 * await using log = createLogger({
 *   fields: { service: "shop" },
 *   handler: victoriaLogsHandler({ url: "http://127.0.0.1:9428", streamFields: ["service"] }),
 * });
 * ```
 */
export function victoriaLogsHandler(options: VictoriaLogsOptions): Shipper {
  const endpoint = checkHttp("VictoriaLogs", options, {
    streamFields: arrayOf(STRING),
    maxLineBytes: integer(1024),
    maxFields: integer(10),
  });
  const { streamFields = [], maxLineBytes = 262_144, maxFields = 1000 } = options;
  withPath(endpoint.url, "/insert/jsonline");
  if (streamFields.length > 0) endpoint.url.searchParams.set("_stream_fields", streamFields.join());

  const form = jsonForm((key) => OWN.test(key));
  const start = new LineStart<number, string>(
    (writer, time) => writeMember(writer, "_time", isoTime(time)),
    (writer, level, name, message) => {
      writeMember(writer, "_msg", message);
      writeMember(writer, "level", level);
      writeMember(writer, "logger", name || undefined);
    },
  );
  const room = maxFields - 5; // the line's own four fields, and the overflow
  const line = limitedTo(maxLineBytes - 1, (writer, { time, level, name, message, fields }) => {
    writer.open(form);
    start.write(writer, time, level, name, message);
    if (countFields(fields, "fields.".length - 1, false) <= room) writer.fields(fields);
    else {
      const { kept, overflow } = partition(fields, room);
      writer.fields(kept);
      writer.head({ [OVERFLOW]: overflow });
    }
    writer.close();
  });

  return httpShipper(endpoint, {
    contentType: "application/stream+json",
    encode: asBytes((writer, record) => (line(writer, record), writer.byte(0x0a))),
    body: joinBytes,
    concurrency: 4,
    retries: (status) => status === 429 || status >= 500,
  }, options);
}

/** The fields that the server will take, and the others as JSON text, if there are any. */
function partition(fields: Fields, room: number): { kept: Fields; overflow: string | undefined } {
  const kept = {};
  const others = {};
  for (const [key, value] of Object.entries(fields)) {
    const name = renamedKey(key, (key) => OWN.test(key));
    const count = countFields(value, utf8Length(name), true);
    if (count > room) put(others, name, value);
    else {
      put(kept, key, value);
      room -= count;
    }
  }
  const isEmpty = Object.keys(others).length === 0;
  return { kept, overflow: isEmpty ? undefined : escapeUnsafe(JSON.stringify(others)) };
}

/**
 * How many dotted fields the server makes of a value. Infinite if a name would be too long. Unless
 * it is `exact`, each character counts as 3 bytes, which is quicker and clears the usual record.
 */
function countFields(value: unknown, nameBytes: number, exact: boolean): number {
  if (nameBytes > MAX_NAME_BYTES) return Infinity;
  if (!isObject(value) || Array.isArray(value)) return 1;
  let count = 0;
  for (const key in value) {
    const item = value[key];
    const bytes = nameBytes + 1 + (exact ? utf8Length(key) : 3 * key.length);
    count += typeof item !== "object" && bytes <= MAX_NAME_BYTES
      ? 1
      : countFields(item, bytes, exact);
  }
  return count;
}
