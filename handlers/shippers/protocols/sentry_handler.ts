import { membersOf } from "../../../errors/internal.ts";
import { repeatedFailures } from "../../../errors/monitor/logged.ts";
import { parseRetryAfter } from "../../../internal/http/response.ts";
import { refuse, STRING } from "../../../internal/options.ts";
import { findError, type LoggedError, replacing } from "../../../internal/record/errors.ts";
import { parseFrames, stackLines } from "../../../internal/stack.ts";
import { steadyNow } from "../../../internal/time.ts";
import { looksLikeError } from "../../../internal/values/peek.ts";
import { isAtLeast, LEVEL } from "../../../log/internal.ts";
import type { Fields, Level, LogRecord } from "../../../log/types.ts";
import { ByteWriter } from "../../bytes/_byte_writer.ts";
import { limitedTo } from "../../formats/_json.ts";
import { splitTrace } from "../../formats/_known_fields.ts";
import { asBytes, joinBytes } from "../_bytes.ts";
import { checkHttp, httpShipper } from "../_http.ts";
import { isPage } from "../_page.ts";
import { BAD_CONTENT, sendFailure } from "../_transport.ts";
import type { HttpShipperOptions, Shipper } from "../options.ts";

/**
 * Options for {@linkcode sentryHandler}. Each event is a request of its own, so there are no
 * batches.
 */
export interface SentryOptions
  extends Omit<HttpShipperOptions, "batchSize" | "batchBytes" | "interval"> {
  /** The project's DSN: `https://key@host/project`. */
  dsn: string | URL;
  /**
   * The least severe level to send. Other records are not counted at all. The default is `"error"`.
   */
  level?: Level;
  /** Such as `production`. */
  environment?: string;
  /** The program's version. */
  release?: string;
}

/** Sentry's limit on an event is 200 KB compressed, which this keeps without compressing. */
const MAX_EVENT_BYTES = 195_000;

/**
 * Sends records to Sentry as events. The error under `error` or `err`, also inside a group, and its
 * causes are the exception. A record with the message `uncaught exception` or `unhandled rejection`,
 * as `setup` writes for a crash, is marked as not handled. Events are cut to 195,000 bytes, and tell
 * Sentry not to infer the user's IP address.
 *
 * As Sentry asks, it retries no answer unless there is a spool, and while it is rate-limited it drops
 * and counts events. That limit lasts a minute unless Sentry says otherwise.
 *
 * @example
 * ```ts
 * import { sentryHandler } from "@scope/kit/handlers";
 * import { createLogger } from "@scope/kit/log";
 *
 * await using log = createLogger({
 *   handler: sentryHandler({ dsn: "http://key@127.0.0.1:9000/1", environment: "production" }),
 * });
 * ```
 */
export function sentryHandler(options: SentryOptions): Shipper {
  const endpoint = checkHttp(
    "Sentry",
    options,
    {
      level: LEVEL,
      environment: STRING,
      release: STRING,
    },
    [],
    "dsn",
  );
  const { level = "error", environment, release } = options;
  const dsn = `${options.dsn}`.trim();
  const { username: key, pathname } = new URL(dsn);
  const [, folder, project] = /^(.*)\/(\w+)\/?$/.exec(pathname) ?? [];
  if (!key || !project) {
    refuse("create Sentry handler", ["dsn must look like https://key@host/project"]);
  }
  endpoint.url.pathname = `${folder}/api/${project}/envelope/`;
  endpoint.url.search = `sentry_version=7&sentry_key=${key}`;
  const isRepeat = repeatedFailures();
  let pausedUntil = 0;
  const event = limitedTo(MAX_EVENT_BYTES, (writer, record) => {
    writer.text(JSON.stringify(sentryEvent(record, { environment, release })));
  });

  return httpShipper(endpoint, {
    // Plain text spares a page the preflight request, for which a closing one has no time.
    contentType: isPage() ? "text/plain;charset=UTF-8" : "application/x-sentry-envelope",
    // A Worker may have six connections at once, and one is left for the program.
    concurrency: 5,
    isOneByOne: true,
    takes: (record) => !isRepeat(record) && isAtLeast(record.level, level),
    // Sentry keeps one of the events that have the same id, so sending one again is harmless.
    stamp() {
      try {
        return eventId();
      } catch {
        return undefined; // Workers forbid randomness at module scope
      }
    },
    encode: asBytes(event, { groupOf: (_, id) => /^[\da-f]{32}$/.test(`${id}`) ? `${id}` : "" }),
    body(batch) {
      if (steadyNow() < pausedUntil) {
        throw sendFailure("it has asked for a pause", false, { code: BAD_CONTENT });
      }
      const id = batch[0].group ||= eventId();
      const header = JSON.stringify({ event_id: id, dsn, sent_at: new Date().toISOString() });
      const body = new ByteWriter();
      body.text(`${header}\n{"type":"event"}\n{"event_id":"${id}",`);
      body.copy(joinBytes(batch).subarray(1));
      return body.written();
    },
    read(response) {
      pausedUntil = Math.max(pausedUntil, steadyNow() + pauseAfter(response));
      return undefined;
    },
    retries: () => false,
    // Sentry asks that events past its rate limit be discarded, so not even a spool keeps them.
    codeOf: (status) => status === 429 ? BAD_CONTENT : undefined,
  }, { ...options, batchSize: 1 });
}

function eventId(): string {
  return crypto.randomUUID().replaceAll("-", "");
}

/** For how many milliseconds an answer forbids events. A success may do so too. */
function pauseAfter({ status, headers }: Response): number {
  const limits = headers.get("x-sentry-rate-limits");
  if (!limits) return status === 429 ? parseRetryAfter(headers.get("retry-after")) ?? 60_000 : 0;
  return limits.split(",").reduce((longest, limit) => {
    const [seconds, categories = ""] = limit.trim().split(":");
    const applies = /^$|(^|;)(error|default)(;|$)/.test(categories);
    return applies ? Math.max(longest, parseRetryAfter(seconds) ?? 60_000) : longest;
  }, 0);
}

// A record as a Sentry event.

const LEVELS: Record<Level, string> = {
  trace: "debug",
  debug: "debug",
  verbose: "debug",
  info: "info",
  warn: "warning",
  error: "error",
  critical: "fatal",
  fatal: "fatal",
};

/** For JavaScript, Sentry takes the sender's IP address for the user's unless it is told not to. */
const SDK = { name: "scope.javascript.kit", version: "1", settings: { infer_ip: "never" } };

/** The messages that the kit gives a crash, and the mechanism of each. Sentry counts these as crashes. */
const CRASHES = /* @__PURE__ */ new Map([
  ["uncaught exception", "onuncaughtexception"],
  ["unhandled rejection", "onunhandledrejection"],
]);

/** Without its `event_id`, which is added when it is sent. */
function sentryEvent(
  { time, level, name, message, fields }: LogRecord,
  common: Fields,
): object {
  const { traceId, spanId, rest: others } = splitTrace(fields);
  const found = findError(others);
  const values: object[] = [];
  const rest = found
    ? replacing(others, found.path, addException(found.error, values, CRASHES.get(message)))
    : { ...others };
  const { requestId } = rest;
  if (traceId && !spanId) rest.traceId = traceId;
  const tags = Object.entries({ requestId, traceId, code: found?.error.code })
    .filter(([, value]) => typeof value === "string" || typeof value === "number")
    .map(([key, value]) => [key, `${value}`]).filter(([, text]) => /^.{1,199}$/.test(text));
  return {
    timestamp: time / 1000,
    platform: "javascript",
    sdk: SDK,
    level: LEVELS[level],
    logger: name || undefined,
    message,
    ...common,
    exception: found ? { values: values.reverse() } : undefined, // the deepest cause first
    tags: Object.fromEntries(tags),
    contexts: spanId && { trace: { trace_id: traceId, span_id: spanId } },
    extra: rest,
  };
}

/** Adds an error, its members and its causes to `values`, and returns it without its stacks. */
function addException(
  error: LoggedError,
  values: object[],
  crash: string | undefined,
  link?: { parent: number; source: string },
): Fields {
  const { stack, ...rest } = error;
  const id = values.length;
  const members = membersOf(error);
  const lines = typeof stack === "string" ? stackLines(stack, error.name, error.message) : [];
  const frames = parseFrames(lines).reverse().map((frame) => ({
    filename: frame.file,
    function: frame.function ?? "?",
    lineno: frame.line,
    colno: frame.column,
    in_app: !/^(node|ext|bun):|node_modules|\/\/jsr\.io\//.test(frame.file),
  }));
  values.push({
    type: error.name,
    value: error.message,
    stacktrace: frames.length > 0 ? { frames } : undefined,
    mechanism: {
      type: link ? "chained" : crash ?? "generic",
      handled: crash === undefined,
      exception_id: id,
      parent_id: link?.parent,
      source: link?.source,
      is_exception_group: members.length > 0 || undefined,
    },
  });
  const visit = (value: unknown, source: string) =>
    looksLikeError(value)
      ? addException(value as LoggedError, values, undefined, { parent: id, source })
      : value;
  if (Array.isArray(rest.errors)) {
    rest.errors = rest.errors.map((member, i) => visit(member, `errors[${i}]`));
  }
  for (const key of ["error", "suppressed", "cause"]) rest[key] = visit(rest[key], key);
  return rest;
}
