import { arrayOf, integer, OBJECT, STRING } from "../../../internal/options/rules.ts";
import { utf8Length } from "../../../internal/text/utf8.ts";
import { pairsBeside } from "../../../log/encoding/_reserved.ts";
import type { Pair } from "../../../log/encoding/_text.ts";
import type { LogRecord } from "../../../log/types.ts";
import { encodeWithin, jsonObject } from "../../formats/_json.ts";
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
 * or too many members, goes into `_overflow` as JSON text. It retries 429 and 5xx.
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

  function line({ time, level, name, message, fields }: LogRecord): string {
    const head: Pair[] = [
      ["_time", new Date(time).toISOString()],
      ["_msg", message],
      ["level", level],
      ["logger", name || undefined],
    ];
    const kept: Pair[] = [];
    const overflow: Pair[] = [];
    let room = maxFields - head.length - 1;
    for (const pair of pairsBeside(fields, (key) => OWN.test(key))) {
      const count = countFields(pair[1], utf8Length(pair[0]));
      (count <= room ? kept : overflow).push(pair);
      if (count <= room) room -= count;
    }
    return jsonObject([...head, ...kept, [
      OVERFLOW,
      overflow.length > 0 ? jsonObject(overflow) : undefined,
    ]]);
  }

  return httpShipper(endpoint, {
    contentType: "application/stream+json",
    encode: (record) => ({ text: encodeWithin(maxLineBytes - 1, record, line) + "\n" }),
    body: (batch) => batch.map(({ text }) => text).join(""),
    retries: (status) => status === 429 || status >= 500,
    splits: true,
  }, options);
}

/** How many dotted fields the server makes of a value. Infinite if a name would be too long. */
function countFields(value: unknown, nameBytes: number): number {
  if (nameBytes > MAX_NAME_BYTES) return Infinity;
  if (!OBJECT[1](value)) return 1;
  return Object.entries(value as object)
    .reduce((sum, [key, item]) => sum + countFields(item, nameBytes + 1 + utf8Length(key)), 0);
}
