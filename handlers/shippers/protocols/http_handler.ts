import { fullMessage } from "../../../errors/chain/full_message.ts";
import { FUNCTION, problem, type Rule } from "../../../internal/options.ts";
import { utf8Length } from "../../../internal/text/encoding.ts";
import type { LogRecord } from "../../../log/types.ts";
import { copyOf } from "../../wrappers/_wrap.ts";
import { checkHttp, httpShipper } from "../_http.ts";
import { BAD_RECORD, sendFailure } from "../_transport.ts";
import type { HttpShipperOptions, Shipper } from "../options.ts";

/** Options for {@linkcode httpHandler}. */
export interface HttpOptions extends HttpShipperOptions {
  /** The whole address to post to. A user and a password in it are sent as Basic authentication. */
  url: string | URL;
  /** Makes a request's body. Its type is `application/json`, unless `headers` gives another. */
  encode: (records: LogRecord[]) => string | Uint8Array;
  /** Whether a status may be retried. By default 408, 429 and every 5xx but 501 are. */
  retryOn?: (status: number) => boolean;
}

const BODY: Rule = {
  expected: "text or bytes",
  test: (body) => typeof body === "string" || ArrayBuffer.isView(body),
};

/**
 * Posts batches of records to any collector, in a form of your own. `encode` may be called again
 * for some of the same records, if its result is too large or it throws. Under a backlog a batch
 * may have over 1,000 records, so give `batchSize` if the collector has a limit. This shipper alone
 * takes a 200 with an HTML page for a success. The others take it for a proxy's login form.
 *
 * @example
 * ```ts
 * import { httpHandler } from "@scope/kit/handlers";
 * import { createLogger } from "@scope/kit/log";
 *
 * await using log = createLogger({
 *   handler: httpHandler({ url: "http://127.0.0.1:8080/logs", encode: JSON.stringify }),
 * });
 * ```
 */
export function httpHandler(options: HttpOptions): Shipper {
  const missing = options?.encode === undefined ? ["encode is missing"] : [];
  const endpoint = checkHttp("HTTP", options, { encode: FUNCTION, retryOn: FUNCTION }, missing);
  const { encode, retryOn } = options;
  return httpShipper<LogRecord>(endpoint, {
    contentType: "application/json",
    mayLimitCount: true,
    encode(record) {
      // A clone, because a string in a record may be a slice that keeps a far larger one alive.
      const data = structuredClone(copyOf(record));
      return { data, group: "", bytes: utf8Length(JSON.stringify(data)) };
    },
    body(batch) {
      let body;
      try {
        // Copies, because `encode` may change them, and may be called for them again.
        body = encode(batch.map(({ data }) => copyOf(data)));
      } catch (error) {
        throw sendFailure(fullMessage(error), false, { code: BAD_RECORD });
      }
      if (BODY.test(body)) return typeof body === "string" ? body : new Uint8Array(body);
      throw new TypeError(problem("encode's result", BODY, body));
    },
    retries: retryOn ??
      ((status) => status === 408 || status === 429 || status >= 500 && status !== 501),
    mayBePage: true,
  }, options);
}
