import { parseObject } from "../../../internal/http/response.ts";
import { OBJECT } from "../../../internal/options/rules.ts";
import { peek } from "../../../internal/values/peek.ts";
import { snapshot } from "../../../log/encoding/_line.ts";
import { pairsBeside } from "../../../log/encoding/_reserved.ts";
import type { Pair } from "../../../log/encoding/_text.ts";
import type { Fields, Level, LogRecord } from "../../../log/types.ts";
import { isLoggedError, stackTraceOf } from "../../formats/_errors.ts";
import { nanoseconds } from "../../formats/_json.ts";
import { splitTrace } from "../../formats/_known_fields.ts";
import { verbatimRules } from "../../formats/_shape.ts";
import { withPath } from "../_endpoint.ts";
import { checkHttp, httpShipper } from "../_http.ts";
import { groupsOf } from "../_transport.ts";
import type { HttpShipperOptions, Shipper } from "../options.ts";

/** Options for {@linkcode otlpHandler}. */
export interface OtlpOptions extends HttpShipperOptions {
  /** The collector's base URL, such as `http://localhost:4318`. */
  url: string | URL;
  /** The resource's attributes. `service.name` is `unknown_service` unless you give it. */
  resource?: Readonly<Fields>;
}

/**
 * The first number of each of OpenTelemetry's ranges, and the last for the kit's two extra levels.
 */
const SEVERITIES: Record<Level, number> = {
  trace: 1,
  debug: 5,
  verbose: 8,
  info: 9,
  warn: 13,
  error: 17,
  critical: 20,
  fatal: 21,
};

/**
 * Sends records to an OpenTelemetry collector as OTLP/HTTP JSON. A logger's name is the scope,
 * valid `traceId` and `spanId` fields are the trace context, and an `error` gives the `exception.*`
 * attributes. It retries only 429, 502, 503 and 504, and counts what a partial success rejects as
 * dropped.
 *
 * @example
 * ```ts
 * import { otlpHandler } from "@scope/kit/handlers";
 * import { createLogger } from "@scope/kit/log";
 *
 * await using log = createLogger({
 *   handler: otlpHandler({ url: "http://127.0.0.1:4318", resource: { "service.name": "shop" } }),
 * });
 * ```
 */
export function otlpHandler(options: OtlpOptions): Shipper {
  const endpoint = checkHttp("OTLP", options, { resource: OBJECT });
  withPath(endpoint.url, "/v1/logs");
  const given = snapshot({ ...options.resource }, verbatimRules()) as Fields;
  const resource = JSON.stringify({
    attributes: keyValues(Object.entries({ "service.name": "unknown_service", ...given })),
  });

  return httpShipper(endpoint, {
    contentType: "application/json",
    encode: (record) => ({ text: JSON.stringify(logRecord(record)), group: record.name }),
    body(batch) {
      const scopes = groupsOf(batch).map(([name, records]) =>
        `{"scope":${JSON.stringify({ name })},"logRecords":[${records}]}`
      );
      return `{"resourceLogs":[{"resource":${resource},"scopeLogs":[${scopes}]}]}`;
    },
    read(_, text) {
      const partial = parseObject(text)?.partialSuccess;
      const rejected = Number(peek(partial, "rejectedLogRecords")); // a 64-bit value may be text
      const warning = peek(partial, "errorMessage");
      return {
        rejected: rejected > 0 ? Math.floor(rejected) : 0,
        warning: typeof warning === "string" ? warning : undefined,
      };
    },
    retries: (status) => [429, 502, 503, 504].includes(status),
    splits: false,
  }, options);
}

function logRecord({ time, level, message, fields }: LogRecord): object {
  const { traceId, spanId, traceFlags, rest } = splitTrace(fields);
  let exception: Pair[] = [];
  if (isLoggedError(rest.error, "error")) {
    const { name, message, stack: _, ...others } = rest.error;
    exception = [["exception.type", name], ["exception.message", message], [
      "exception.stacktrace",
      stackTraceOf(rest.error),
    ]];
    // Its code, context and causes have no attributes of their own.
    rest.error = Object.keys(others).length > 0 ? others : undefined;
  }
  return {
    timeUnixNano: nanoseconds(time),
    observedTimeUnixNano: nanoseconds(time),
    severityNumber: SEVERITIES[level],
    severityText: level.toUpperCase(),
    body: { stringValue: message },
    attributes: keyValues([
      ...pairsBeside(rest, (key) => exception.some(([own]) => own === key)),
      ...exception,
    ]),
    traceId,
    spanId,
    flags: traceFlags,
  };
}

function keyValues(pairs: Pair[]): object[] {
  return pairs.filter(([, value]) => value !== undefined).map(([key, value]) => ({
    key,
    value: anyValue(value),
  }));
}

function anyValue(value: unknown): object {
  if (typeof value === "string") return { stringValue: value };
  if (typeof value === "boolean") return { boolValue: value };
  if (typeof value === "number") {
    return Number.isSafeInteger(value) ? { intValue: `${value}` } : { doubleValue: value };
  }
  if (Array.isArray(value)) return { arrayValue: { values: value.map(anyValue) } };
  return value === null
    ? {}
    : { kvlistValue: { values: keyValues(Object.entries(value as object)) } };
}
