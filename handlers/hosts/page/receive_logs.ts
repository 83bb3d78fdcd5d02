import { chain } from "../../../errors/chain/chain.ts";
import { KitError } from "../../../errors/kit_error.ts";
import { toResponse } from "../../../errors/wire/to_response.ts";
import { readBody, requestIdOf } from "../../../internal/http/response.ts";
import {
  check,
  integer,
  OBJECT,
  problemsOf,
  refuse,
  type Rule,
  STRING,
} from "../../../internal/options.ts";
import { findError } from "../../../internal/record/errors.ts";
import { recordOf } from "../../../internal/record/record_of.ts";
import { peek } from "../../../internal/values/peek.ts";
import { insideOf, LEVEL, LOGGER } from "../../../log/internal.ts";
import type { Logger, LogRecord } from "../../../log/types.ts";
import { MAX_STEPS, MAX_TEXT, withoutQuery } from "./_trail.ts";

/** Options for {@linkcode receiveLogs}. */
export interface ReceiveLogsOptions {
  /** The logger name of these records, and the one field that they add. The default is `client`. */
  name?: string;
  /** The most bytes in a request's body. The default is 1 MiB. */
  maxBytes?: number;
}

/** The most records in one request. Without it, one body of tiny records could write 15,000 lines. */
const MAX_RECORDS = 1000;

/** How far a record's time may be from the server's without a remark. */
const TOLERANCE_MS = 60_000;

const WEB_REQUEST: Rule = {
  expected: "a web Request (for Node's or Express's, use getRequestListener of @hono/node-server)",
  test: (request) => typeof peek(peek(request, "headers"), "get") === "function",
};

const RECORD: Record<keyof LogRecord, Rule> = {
  time: {
    expected: "milliseconds since 1970",
    test: (time) => typeof time === "number" && Number.isFinite(time),
  },
  level: LEVEL,
  name: STRING,
  message: STRING,
  fields: OBJECT,
};

/**
 * Makes a request handler that logs what `setupPage` posts: a JSON array of records. Each keeps its
 * time, level and message, and is redacted again by this logger's rules. Its logger name is `client`,
 * and all else that the page says is under the field `client`, so it cannot pass for the server's.
 * A `fatal` record does not call `onFatal`.
 *
 * `client` has the record's `fields`, its `logger` name, the `page` on which it was logged, the
 * `userAgent`, and with an error, the `trail` that led to it. The record does not have the ids of the
 * upload. If its error came from the server, it has that request's `requestId`.
 *
 * A record from the future gets the server's time, and keeps its own as `client.time`.
 * One that is over a minute old gets `client.receivedAt`.
 *
 * It answers 204; 400 if anything in the body is no record; 405 for any method but POST; and 413 past
 * `maxBytes` or 1,000 records. Of a request that it refuses, nothing is logged.
 *
 * @example
 * ```ts
 * import { memoryHandler, receiveLogs } from "@scope/kit/handlers";
 * import { createLogger } from "@scope/kit/log";
 * import { assertEquals } from "@std/assert";
 *
 * const handler = memoryHandler();
 * const receive = receiveLogs(createLogger({ handler }));
 * const record = { time: Date.now(), level: "warn", name: "cart", message: "slow", fields: { ms: 900 } };
 * await receive(new Request("http://localhost/logs", { method: "POST", body: JSON.stringify([record]) }));
 * assertEquals(handler.records[0].fields, { client: { logger: "cart", fields: { ms: 900 } } });
 * ```
 *
 * @throws {TypeError} If the logger or the options are wrong.
 */
export function receiveLogs(
  logger: Logger,
  options: ReceiveLogsOptions = {},
): (request: Request) => Promise<Response> {
  check("receive logs", "logger", LOGGER, logger);
  const NAME: Rule = { expected: "a name", test: (name) => STRING.test(name) && name !== "" };
  refuse("receive logs", problemsOf(options, { name: NAME, maxBytes: integer(1) }));
  const { name = "client", maxBytes = 1024 * 1024 } = options;

  return async (request) => {
    check("receive logs", "the request", WEB_REQUEST, request);
    if (request.method !== "POST") {
      const response = refusal(405, "the method must be POST");
      response.headers.set("allow", "POST");
      return response;
    }
    if (request.bodyUsed) throw new TypeError("Cannot receive logs: the body was read already");
    const records = await readRecords(request, maxBytes);
    if (!Array.isArray(records)) return records;
    for (const record of records) write(logger, name, record, request.headers);
    return new Response(null, { status: 204 });
  };
}

function refusal(status: number, why: string): Response {
  return toResponse(new KitError(`Cannot receive logs: ${why}`, { status, stack: false }));
}

/** The records in a request, or the answer that refuses it. */
async function readRecords(request: Request, maxBytes: number): Promise<LogRecord[] | Response> {
  const tooLarge = () => refusal(413, `the body is over ${maxBytes} bytes`);
  if (Number(request.headers.get("content-length")) > maxBytes) return tooLarge();
  // In Firefox, where a service worker may receive logs, a request has no `body`.
  const source = request.body !== undefined ? request : new Response(await request.blob());
  const { text, failure } = await readBody(source, undefined, maxBytes);
  if (failure instanceof RangeError) return tooLarge();
  if (failure) return refusal(400, "the body was cut short");
  let records;
  try {
    records = JSON.parse(text);
  } catch {
    return refusal(400, "the body is not JSON");
  }
  if (!Array.isArray(records)) return refusal(400, "the body must be an array of records");
  if (records.length > MAX_RECORDS) return refusal(413, `it has over ${MAX_RECORDS} records`);
  for (const [index, record] of records.entries()) {
    for (const [key, { expected, test }] of Object.entries(RECORD)) {
      if (!test(record?.[key])) return refusal(400, `[${index}].${key} must be ${expected}`);
    }
  }
  return records;
}

function write(parent: Logger, name: string, record: LogRecord, headers: Headers): void {
  const { time, level } = record;
  // The page's own logger name is only a field: collectors make a label or an index of each name.
  const logger = parent.named(name);
  if (!logger.enabled(level)) return;
  // A record from the future would stay at the top of every search, and hold up `dedupe`.
  const now = Date.now();
  const isPossible = time >= 0 && time <= now + TOLERANCE_MS;
  const { message, fields } = withPathsHidden(record, logger);
  // The full logger's records name no page, so for those it is the upload's.
  const [page, trail] = [peek(record, "page") ?? headers.get("referer"), peek(record, "trail")];
  const client = {
    logger: record.name || undefined,
    // A query is left out before the cut, because half a secret is not found.
    page: typeof page === "string" ? withoutQuery(page).slice(0, MAX_TEXT) : undefined,
    userAgent: headers.get("user-agent")?.slice(0, MAX_TEXT),
    time: isPossible ? undefined : time,
    receivedAt: isPossible && now - time > TOLERANCE_MS ? new Date(now) : undefined,
    fields,
    trail: Array.isArray(trail) && trail.length > 0 ? trail.slice(-MAX_STEPS) : undefined,
  };
  const requestId = chain(findError(fields)?.error)
    .map((layer) => requestIdOf(peek(layer, "requestId"))).find(Boolean);
  // A call at `fatal` would end in `onFatal`, so the record gets that level only once it is made.
  const asked = level === "fatal" ? "critical" : level;
  if (!logger.enabled(asked)) logger.setLevel(asked);
  logger.use((made) => ({
    ...made,
    level,
    time: isPossible ? Math.floor(time) : made.time,
    fields: {
      ...made.fields,
      requestId,
      traceId: undefined,
      spanId: undefined,
      traceFlags: undefined,
    },
  }));
  logger.log(asked, message, { [name]: client });
}

/** Redacts a record as the page made it, since `redact.paths` would not find its fields once they are nested. */
function withPathsHidden({ message, fields }: LogRecord, logger: Logger) {
  const rules = insideOf(logger)?.rules;
  const call = { time: 0, level: "", name: "", message, fields };
  // With no censor, which would be given its own results when the record is logged.
  return rules?.paths ? recordOf(call, { ...rules, censor: undefined }) : call;
}
