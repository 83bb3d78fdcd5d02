import { parseObject } from "../../../internal/http/response.ts";
import { OBJECT } from "../../../internal/options/rules.ts";
import { snapshot } from "../../../internal/record/record_of.ts";
import { VERBATIM } from "../../../internal/record/rules.ts";
import { peek } from "../../../internal/values/peek.ts";
import type { Fields } from "../../../log/types.ts";
import { ByteWriter } from "../../bytes/_byte_writer.ts";
import { asBytes, grouped } from "../_bytes.ts";
import { withPath } from "../_endpoint.ts";
import { checkHttp, httpShipper } from "../_http.ts";
import type { HttpShipperOptions, Shipper } from "../options.ts";
import { writeAttributes, writeLogRecord } from "./_otlp_record.ts";

/** Options for {@linkcode otlpHandler}. */
export interface OtlpOptions extends HttpShipperOptions {
  /** The collector's base URL, such as `http://localhost:4318`. */
  url: string | URL;
  /** The resource's attributes. `service.name` is `unknown_service` unless you give it. */
  resource?: Readonly<Fields>;
}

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
  const given = snapshot({ ...options.resource }, VERBATIM) as Fields;
  const start = new ByteWriter();
  start.ascii('{"resourceLogs":[{"resource":{"attributes":');
  writeAttributes(start, { "service.name": "unknown_service", ...given });
  start.ascii('},"scopeLogs":[');
  const resource = start.decode();
  const scope = (name: string) => `{"scope":${JSON.stringify({ name })},"logRecords":[`;

  return httpShipper(endpoint, {
    contentType: "application/json",
    encode: asBytes(writeLogRecord, (record) => record.name),
    body: (batch) => grouped(batch, resource, scope, "]}]}"),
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
