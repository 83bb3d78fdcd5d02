import {
  arrayOf,
  integer,
  OBJECT,
  type Rule,
  show,
  STRING,
} from "../../../internal/options/rules.ts";
import { utf8Length } from "../../../internal/text/utf8.ts";
import { display } from "../../../internal/values/display.ts";
import { TRUNCATED } from "../../../internal/values/markers.ts";
import type { LogRecord } from "../../../log/types.ts";
import { truncate } from "../../../txt/slicing/truncate.ts";
import { encodeWithin, jsonLine, nanoseconds } from "../../formats/_json.ts";
import { withPath } from "../_endpoint.ts";
import { checkHttp, httpShipper } from "../_http.ts";
import { groupsOf, refusal } from "../_transport.ts";
import type { HttpShipperOptions, Shipper } from "../options.ts";

/** Options for {@linkcode lokiHandler}. For a tenant, give the header `X-Scope-OrgID`. */
export interface LokiOptions extends HttpShipperOptions {
  /** The server's base URL, such as `http://localhost:3100`. */
  url: string | URL;
  /** Up to 14 labels for every stream, such as `service_name`. `level` is always added. */
  labels?: Readonly<Record<string, string>>;
  /**
   * Up to 30 fields to send as structured metadata too, such as `traceId`. The server must allow
   * it.
   */
  metadata?: readonly string[];
  /** The server's limit on a line, if it is not the default of 256,000 bytes. */
  maxLineBytes?: number;
}

const LABEL_NAME = /^(?!__)[a-zA-Z_]\w{0,1023}$/;
const MAX_VALUE_BYTES = 2048;

const METADATA: Rule = [
  "at most 30 names of letters, digits and _",
  (names) =>
    arrayOf(STRING)[1](names) && (names as string[]).length <= 30 &&
    (names as string[]).every((name) => LABEL_NAME.test(name)),
];

/**
 * Pushes records to Grafana Loki, each as its JSON line, in one stream for each level. It retries
 * 429 and 5xx, sends a batch that gets 413 again in halves, and counts the status 260 as a refusal.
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

  const line = (record: LogRecord) => jsonLine({ ...record, time: undefined, label: record.level });
  return httpShipper(endpoint, {
    contentType: "application/json",
    encode(record) {
      const entry: unknown[] = [nanoseconds(record.time), encodeWithin(maxLineBytes, record, line)];
      const pairs = metadata.filter((name) => Object.hasOwn(record.fields, name))
        .map((name) => [name, truncate(display(record.fields[name]), 1024, TRUNCATED)]);
      if (pairs.length > 0) entry.push(Object.fromEntries(pairs));
      return { text: JSON.stringify(entry), group: record.level };
    },
    body(batch) {
      const streams = groupsOf(batch).map(([level, values]) =>
        `{"stream":${JSON.stringify({ ...labels, level })},"values":[${values}]}`
      );
      return `{"streams":[${streams}]}`;
    },
    read({ status }) {
      if (status === 260) throw refusal("status 260: ingestion is blocked", false);
      return undefined;
    },
    retries: (status) => status === 429 || status >= 500,
    splits: true,
  }, options);
}

function problemsOfLabels(labels: unknown): string[] {
  const entries = OBJECT[1](labels) ? Object.entries(labels as object) : [];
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
