import { repeatedFailures } from "../../../errors/internal.ts";
import { parseRetryAfter } from "../../../internal/http/response.ts";
import { refuse, STRING } from "../../../internal/options.ts";
import { steadyNow } from "../../../internal/time.ts";
import { isAtLeast, LEVEL } from "../../../log/internal.ts";
import type { Level } from "../../../log/types.ts";
import { ByteWriter } from "../../bytes/_byte_writer.ts";
import { limitedTo } from "../../formats/_json.ts";
import { asBytes, joinBytes } from "../_bytes.ts";
import { checkHttp, httpShipper } from "../_http.ts";
import { isPage } from "../_page.ts";
import { BAD_CONTENT, sendFailure } from "../_transport.ts";
import type { HttpShipperOptions, Shipper } from "../options.ts";
import { sentryEvent } from "./_sentry_event.ts";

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
