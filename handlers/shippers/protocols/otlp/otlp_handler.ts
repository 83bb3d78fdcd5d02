import { OBJECT, oneOf, UNCHECKED } from "../../../../internal/options.ts";
import { snapshot } from "../../../../internal/record/record_of.ts";
import { VERBATIM } from "../../../../internal/record/rules.ts";
import type { Fields, LogRecord } from "../../../../log/types.ts";
import { otlp } from "../../_known_shippers.ts";
import { parseUrl, withPath } from "../../_endpoint.ts";
import { checkHttp, httpShipper } from "../../_http.ts";
import type { HttpShipperOptions, Shipper } from "../../options.ts";
import { jsonEncoding } from "./_json.ts";
import { protobufEncoding, readReply } from "./_protobuf.ts";
import { readVariables, type Variables } from "./_variables.ts";

/** Options for {@linkcode otlpHandler}. It needs one of `url`, `endpoint` and `env`. */
export interface OtlpOptions extends HttpShipperOptions {
  /** The collector's base URL, such as `http://localhost:4318`. `/v1/logs` is added to it. */
  url?: string | URL;
  /** The whole address to post to, in place of `url`. Nothing is added to it. */
  endpoint?: string | URL;
  /**
   * The environment, such as `process.env` or a Worker's, for OpenTelemetry's standard `OTEL_*` variables. An
   * option that you give beats its variable.
   *
   * | Variable | Meaning |
   * | --- | --- |
   * | `OTEL_EXPORTER_OTLP_ENDPOINT` | The base URL. The default is `http://localhost:4318`. |
   * | `OTEL_EXPORTER_OTLP_HEADERS` | `key=value,key=value`, percent-encoded |
   * | `OTEL_EXPORTER_OTLP_PROTOCOL` | `http/protobuf` or `http/json`. `grpc` is refused. |
   * | `OTEL_EXPORTER_OTLP_COMPRESSION` | `gzip` or `none` |
   * | `OTEL_EXPORTER_OTLP_TIMEOUT`, or else `OTEL_BLRP_EXPORT_TIMEOUT` | `timeout` |
   * | `OTEL_BLRP_MAX_EXPORT_BATCH_SIZE`, `OTEL_BLRP_SCHEDULE_DELAY` | `batchSize`, `interval` |
   * | `OTEL_SERVICE_NAME`, `OTEL_RESOURCE_ATTRIBUTES` | The resource |
   * | `OTEL_SDK_DISABLED=true`, or `OTEL_LOGS_EXPORTER` without `otlp` | Nothing is sent or counted |
   *
   * Each `OTEL_EXPORTER_OTLP_*` has a form for logs alone, which wins. `…_LOGS_ENDPOINT` is the
   * whole address, and `…_LOGS_HEADERS` is merged over the general headers.
   *
   * A value that cannot be understood is ignored, and reported to `onError` with the first record.
   * So are `OTEL_BLRP_MAX_QUEUE_SIZE` and the variables for certificates: for those, pass a `fetch`.
   */
  env?: object;
  /** The encoding. The default is `"http/json"`, or with `env` it is `"http/protobuf"`. */
  protocol?: "http/protobuf" | "http/json";
  /** The resource's attributes. `service.name` is `unknown_service` unless you give it. */
  resource?: Readonly<Fields>;
}

/**
 * Sends records to an OpenTelemetry collector over HTTP. A logger's name is the scope, valid
 * `traceId` and `spanId` fields are the trace context, and the error under `error` or `err`, also
 * inside a group, gives the `exception.*` attributes. Without a spool it retries only 429, 502, 503
 * and 504. What a partial success rejects is counted as dropped. The server does not say which
 * records those are, so `failover` cannot rescue them.
 *
 * A record that repeats another within a millisecond is observed some nanoseconds later, as are the
 * later records of that millisecond, because Loki would keep only one of them.
 *
 * Loki and VictoriaLogs have limits that OTLP does not know of. By default Loki refuses a record with
 * over 128 attributes or 64 KB of them, and that is reported. VictoriaLogs skips one with over 1,000
 * attributes or a name over 128 bytes, and does not say so. Their own shippers keep such records.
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
  const problems: string[] = [];
  const variables = OBJECT.test(options?.env) ? readVariables(options.env) : undefined;
  // Variables that are switched off cannot be wrong.
  if (variables) {
    options = withVariables(
      options,
      variables.isDisabled ? readVariables({}) : variables,
      problems,
    );
  }
  const key = options?.endpoint === undefined ? "url" : "endpoint";
  if (key === "endpoint" && options.url !== undefined) {
    problems.push("give url or endpoint, not both");
  }
  const endpoint = checkHttp(
    "OTLP",
    options,
    {
      url: UNCHECKED,
      endpoint: UNCHECKED,
      env: OBJECT,
      protocol: oneOf(["http/protobuf", "http/json"]),
      resource: OBJECT,
    },
    problems,
    key,
  );
  if (key === "url") withPath(endpoint.url, "/v1/logs");
  const given = snapshot({ ...options.resource }, VERBATIM) as Fields;
  const resource = { "service.name": "unknown_service", ...variables?.resource, ...given };
  const encoding = options.protocol === "http/protobuf" ? protobufEncoding : jsonEncoding;
  otlp.isMade = true;

  return httpShipper(endpoint, {
    ...encoding(resource),
    ...variables?.isDisabled ? { takes: () => false } : { warnings: variables?.warnings },
    stamp: nanosForRepeats(),
    read: readReply,
    retries: (status) => [429, 502, 503, 504].includes(status),
    isAtomic: true,
    concurrency: 4,
  }, variables?.isDisabled ? {} : options);
}

/** Fills in the options that were left out. */
function withVariables(
  options: OtlpOptions,
  variables: Variables,
  problems: string[],
): OtlpOptions {
  const { gzip = variables.gzip, timeout = variables.timeout } = options;
  const { batchSize = variables.batchSize, interval = variables.interval } = options;
  let { endpoint, headers, protocol = variables.protocol ?? "http/protobuf" } = options;
  if (options.protocol === undefined && protocol === "grpc") {
    problems.push("OTEL_EXPORTER_OTLP_PROTOCOL asks for grpc, but only HTTP is spoken (port 4318)");
    protocol = "http/protobuf";
  }
  if (options.url === undefined && endpoint === undefined) {
    const { name, value } = variables.endpoint;
    endpoint = parseUrl(value) ?? "http://invalid";
    if (typeof endpoint === "string") problems.push(`${name} must be an http or https URL`);
  }
  try {
    const merged = new Headers();
    for (const [name, value] of variables.headers) merged.set(name, value);
    new Headers(headers).forEach((value, name) => merged.set(name, value));
    headers = merged;
  } catch {
    problems.push("a header in OTEL_EXPORTER_OTLP_HEADERS or in the options is not valid");
  }
  for (const name of options.fetch ? [] : variables.certificates) {
    variables.warnings.push(`${name} is ignored: pass a fetch that has the certificate`);
  }
  return {
    ...options,
    endpoint,
    headers,
    gzip,
    timeout,
    batchSize,
    interval,
    protocol,
  } as OtlpOptions;
}

// Loki takes OTLP too, and keeps only one of several records that are alike in all, time included.
// So a record that repeats another is said to be observed some nanoseconds later.

// Called directly, so that it is not looked up anew for each of the engine's kinds of string.
const { charCodeAt } = String.prototype;

/** At least this many records are remembered, which is more than one millisecond can hold. */
const REMEMBERED = 2048;
const SLOTS = 4 * REMEMBERED;

/** Gives the nanoseconds to add to a record's observed time. Until one repeats, they are 0. */
function nanosForRepeats(): (record: LogRecord) => number {
  // Two tables of fingerprints, which take turns, so that a record allocates nothing.
  let recent = new Int32Array(SLOTS);
  let older = new Int32Array(SLOTS);
  let count = 0;
  let repeatedAt = NaN;
  let nanos = 0;

  function isRepeat({ time, level, message, fields }: LogRecord): boolean {
    const print = mix(mix(mix(time | 0, ofText(level)), ofText(message)), ofObject(fields)) || 1;
    const slot = slotOf(recent, print);
    if (recent[slot] === print || older[slotOf(older, print)] === print) return true;
    recent[slot] = print;
    if (++count % REMEMBERED === 0) [older, recent] = [recent, older.fill(0)];
    return false;
  }

  return (record) => {
    // Repeats come in storms, so the rest of such a millisecond is not compared.
    if (record.time !== repeatedAt && !isRepeat(record)) return 0;
    repeatedAt = record.time;
    return nanos = nanos % 999_999 + 1;
  };
}

/** Where a table has a fingerprint, or else the free slot for it. */
function slotOf(table: Int32Array, print: number): number {
  let slot = print & SLOTS - 1;
  while (table[slot] !== 0 && table[slot] !== print) slot = slot + 1 & SLOTS - 1;
  return slot;
}

// Equal values have the same fingerprint. Others seldom do, and then a record only gets nanoseconds
// that it did not need. So a text is not read whole.

function ofText(text: string): number {
  const { length } = `${text}`;
  if (length === 0) return 0;
  return length ^ charCodeAt.call(text, length >> 1) << 8 ^ charCodeAt.call(text, length - 1) << 16;
}

function ofObject(object: object): number {
  let sum = 0; // a sum, because a server may sort the keys
  for (const key in object) {
    const value: unknown = object[key as never];
    let part = value === true ? 1 : 2;
    if (typeof value === "string") part = ofText(value);
    else if (typeof value === "number") part = value ^ (value - Math.floor(value)) * 1e9;
    else if (typeof value === "object" && value !== null) part = ofObject(value);
    sum = sum + mix(key.length << 24, part) | 0;
  }
  return sum;
}

function mix(print: number, part: number): number {
  const product = Math.imul(print ^ part, 0x9e3779b1);
  return product ^ product >>> 15;
}
