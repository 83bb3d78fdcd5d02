import { arrayOf, integer, OBJECT, type Rule, show, STRING } from "../../../internal/options.ts";
import { isReserved } from "../../../internal/record/entry.ts";
import { utf8Length } from "../../../internal/text/encoding.ts";
import { display } from "../../../internal/values/display.ts";
import { TRUNCATED } from "../../../internal/values/markers.ts";
import type { LogRecord } from "../../../log/types.ts";
import { truncate } from "../../../txt/slicing/truncate.ts";
import { escapeFrom } from "../../bytes/_escape.ts";
import { jsonForm } from "../../bytes/_json_form.ts";
import type { JsonWriter } from "../../bytes/_json_writer.ts";
import { LineStart } from "../../bytes/_line_start.ts";
import { jsonStart, limitedTo } from "../../formats/_json.ts";
import { asBytes, grouped, nanosOf, setNanos } from "../_bytes.ts";
import { withPath } from "../_endpoint.ts";
import { checkHttp, httpShipper } from "../_http.ts";
import { sendFailure, type Stamp } from "../_transport.ts";
import type { HttpShipperOptions, Shipper } from "../options.ts";

/** Options for {@linkcode lokiHandler}. For a tenant, give the header `X-Scope-OrgID`. */
export interface LokiOptions extends HttpShipperOptions {
  /** The server's base URL, such as `http://localhost:3100`. */
  url: string | URL;
  /** Up to 14 labels for every stream, such as `service_name`. `level` is always added. */
  labels?: Readonly<Record<string, string>>;
  /**
   * Up to 30 fields to send as structured metadata too, such as `traceId`. The server must allow
   * it. Values are cut to 1,024 bytes.
   */
  metadata?: readonly string[];
  /** The server's limit on a line, if it is not the default of 256,000 bytes. */
  maxLineBytes?: number;
}

const LABEL_NAME = /^(?!__)[a-zA-Z_]\w{0,1023}$/;
const MAX_VALUE_BYTES = 2048;

const METADATA: Rule = {
  expected: "at most 30 names of letters, digits and _",
  test: (names) =>
    arrayOf(STRING).test(names) && (names as string[]).length <= 30 &&
    (names as string[]).every((name) => LABEL_NAME.test(name)),
};

/**
 * Pushes records to Grafana Loki, each as its JSON line, in one stream for each level. It retries
 * 429 and 5xx, and takes the status 260, "ingestion is blocked", for a failure. Loki ignores an
 * entry with the time and text of another, so records within one millisecond get different
 * nanoseconds.
 *
 * @example
 * ```ts
 * import { lokiHandler } from "@scope/kit/handlers";
 * import { createLogger } from "@scope/kit/log";
 *
 * await using log = createLogger({
 *   handler: lokiHandler({ url: "http://127.0.0.1:3100", labels: { service_name: "shop" } }),
 * });
 * ```
 */
export function lokiHandler(options: LokiOptions): Shipper {
  const rules = { labels: OBJECT, metadata: METADATA, maxLineBytes: integer(1024) };
  const endpoint = checkHttp("Loki", options, rules, problemsOfLabels(options?.labels));
  const { metadata = [], maxLineBytes = 256_000 } = options;
  const labels = { ...options.labels };
  withPath(endpoint.url, "/loki/api/v1/push");

  const form = jsonForm(isReserved);
  const lineStart = jsonStart((time) => time);
  const line = limitedTo(maxLineBytes, (writer, { level, name, message, fields }) => {
    writer.open(form);
    lineStart.write(writer, undefined, level, name, message);
    writer.fields(fields);
    writer.close();
  });
  const entryStart = new LineStart(
    (writer, time: number) => writer.ascii(`["${Math.trunc(time)}000000","`),
    () => {},
  );
  function entry(writer: JsonWriter, record: LogRecord, stamp: Stamp): void {
    entryStart.write(writer, record.time, "", "", "");
    setNanos(writer, writer.length - 3, nanosOf(stamp));
    const { length: start } = writer;
    line(writer, record);
    escapeFrom(writer, start);
    writer.byte(0x22);
    if (metadata.length === 0) return writer.byte(0x5d);
    const pairs = metadata.filter((name) => Object.hasOwn(record.fields, name))
      .map((name) => [name, truncate(display(record.fields[name]), 1024, TRUNCATED)]);
    if (pairs.length > 0) writer.text(`,${JSON.stringify(Object.fromEntries(pairs))}`);
    writer.byte(0x5d);
  }
  const stream = (level: string) => `{"stream":${JSON.stringify({ ...labels, level })},"values":[`;

  return httpShipper(endpoint, {
    contentType: "application/json",
    stamp: distinctNanos(),
    encode: asBytes(entry, { groupOf: (record) => record.level, form: "list" }),
    body: (batch) => grouped(batch, '{"streams":[', stream, "]}"),
    read({ status }) {
      if (status === 260) throw sendFailure("status 260: ingestion is blocked", false);
      return undefined;
    },
    retries: (status) => status === 429 || status >= 500,
  }, options);
}

/**
 * Gives each record the nanoseconds within its millisecond. Loki ignores an entry that has the time
 * and the line of another, so no two may be alike.
 */
function distinctNanos(): (record: LogRecord) => number {
  const HALF = 500_000;
  let newest = -Infinity;
  let count = 0;
  let late = 0;
  return ({ time }) => {
    time = Math.trunc(time);
    // A record that was held back may share its time with any earlier one, so it counts apart.
    if (time < newest) return HALF + late++ % HALF;
    if (time > newest) count = 0;
    newest = time;
    return count++ % HALF;
  };
}

function problemsOfLabels(labels: unknown): string[] {
  const entries = OBJECT.test(labels) ? Object.entries(labels as object) : [];
  const problems = entries.length > 14 ? [`there may be 14 labels, not ${entries.length}`] : [];
  for (const [name, value] of entries) {
    if (!LABEL_NAME.test(name) || name === "level") {
      problems.push(
        `the label ${
          show(name)
        } must be letters, digits and _, must not start with a digit or __, and must not be level`,
      );
    } else if (typeof value !== "string" || value === "" || utf8Length(value) > MAX_VALUE_BYTES) {
      problems.push(`the label ${name} must have a text of 1 to ${MAX_VALUE_BYTES} bytes`);
    }
  }
  return problems;
}
