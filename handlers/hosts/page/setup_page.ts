import { FUNCTION, OBJECT, problemsOf, refuse } from "../../../internal/options.ts";
import { findError } from "../../../internal/record/errors.ts";
import { isSevere } from "../../../log/internal.ts";
import { makeLogger, MINI_RULES } from "../../../log/mini/make_logger.ts";
import type { MiniLogger, MiniLoggerOptions } from "../../../log/mini/types.ts";
import type { LogRecord } from "../../../log/types.ts";
import { outbox } from "./_outbox.ts";
import { followTrail } from "./_trail.ts";
import { isWebWorker, SURVIVAL_MS, watchUncaught } from "./_uncaught.ts";

/** Options for {@linkcode setupPage}. Its `handler` takes the console's place, not the server's. */
export interface PageOptions extends MiniLoggerOptions {
  /** Where the records are posted, as a JSON array. It may be relative to the page. */
  url: string | URL;
  /** More headers for each request, such as a CSRF token. */
  headers?: Record<string, string>;
  /** Sends in the place of the global `fetch`, as to add a token that changes. It must start the request at once. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

/**
 * Makes a page's logger: the small one of `@scope/kit/log/mini`. Its records go to the console, and
 * in small batches to `url`, where `receiveLogs` takes them. It also logs uncaught errors and
 * unhandled rejections, and scripts and styles that fail to load, until it is closed or `setupPage`
 * is called again. Each record names its page, and one with an error has the trail that led to it.
 *
 * A record waits up to a second for others. After a lost connection, a 408, a 429 or a 5xx it is sent
 * again, with pauses of up to 30 seconds, or as `Retry-After` asks. Any other failure, a redirect or an
 * HTML page is final. `flush` sends at once, and resolves when all is delivered or an attempt has failed.
 * What cannot be sent as the page closes waits in `localStorage` for the next visit.
 *
 * The page's address has no query. It keeps a route such as `#/orders/7`, but what follows `#` is
 * left out if it has a `=`, as in `#access_token=…`.
 *
 * From `error` up, 100 records that carry an error are sent in a minute, and 10 with the same
 * message and error. A browser's noise, such as `Script error.`, does not count against that limit.
 *
 * An uncaught error is logged once. If `setupPage` is called twice, even in two copies of the kit,
 * the later logger gets it. A web worker that calls `setupPage` logs its own errors, unless the
 * page ends it at once. If it stays busy for half a second after an error, the page may log that
 * error too. A worker has no `localStorage`, so it stores nothing.
 *
 * Stored records keep their own times, and are sent once. Their keys start with
 * `@scope/kit.page.1`, where the 1 is the version of the stored form.
 *
 * @example
 * ```ts
 * import { memoryHandler, receiveLogs } from "@scope/kit/handlers";
 * import { createLogger } from "@scope/kit/log";
 * import { setupPage } from "@scope/kit/page";
 * import { assertEquals } from "@std/assert";
 *
 * const handler = memoryHandler();
 * const receive = receiveLogs(createLogger({ handler }));
 * const log = setupPage({
 *   url: "https://shop.test/logs",
 *   fetch: (url, init) => receive(new Request(url, init)),
 * });
 * log.warn("cart is empty");
 * await log.close();
 * assertEquals(handler.records[0].message, "cart is empty");
 * ```
 *
 * @throws {TypeError} If options are wrong. The message lists every problem.
 */
export function setupPage(options: PageOptions): MiniLogger {
  refuse("set up page", [
    ...options?.url === undefined ? ["url is missing"] : [],
    ...problemsOf(options, {
      ...MINI_RULES,
      url: {
        expected: "an address",
        test: (url) => typeof url === "string" ? url !== "" : url instanceof URL,
      },
      headers: OBJECT,
      fetch: FUNCTION,
    }),
  ]);
  const { handler } = options;
  const box = outbox(options);
  const trail = followTrail();
  // The warnings of other origins' scripts must not use up the room of the page's own errors.
  const [isErrorInBudget, isWarningInBudget] = [errorBudget(), errorBudget()];
  let isUncaught = false;

  const log = makeLogger(options, {
    handle(record) {
      const { level, fields } = record;
      const isInBudget = isSevere(level)
        ? !("error" in fields) || isErrorInBudget(record)
        : !isUncaught || isWarningInBudget(record);
      if (isInBudget) {
        const page = trail.page();
        const hasError = "error" in fields || findError(fields) !== undefined;
        box.add({ ...record, page, trail: hasError ? trail.steps() : undefined } as LogRecord);
        // A worker gets no last moment, so this does not wait for other records.
        if (isUncaught && isWebWorker()) setTimeout(box.flush, SURVIVAL_MS);
      } else box.skip("too many errors");
      if (handler) return handler.takes?.(record.level) === false || handler.handle(record);
      if (!isUncaught) print(record); // the browser prints what is uncaught by itself
    },
    async flush() {
      await Promise.all([box.flush(), handler?.flush?.()]);
    },
    async close() {
      stopWatching();
      trail.stop();
      box.close();
      await handler?.close?.();
    },
  }, trail.noteRecord);
  const stopWatching = watchUncaught((level, message, fields) => {
    isUncaught = true;
    log[level](message, fields);
    isUncaught = false;
  });
  return log;
}

/** The fields stay an object, which a browser's console can unfold. */
function print({ level, name, message, fields }: LogRecord): void {
  const method = level === "warn" ? level : isSevere(level) ? "error" : "log";
  // With "%s", so that a `%c` or the like in the message stays text.
  console[method]("%s", (name && `[${name}] `) + message, fields);
}

/** How many errors are sent in a minute: with the same message and error, and in all. */
const MAX_ALIKE = 10;
const MAX_ERRORS = 100;

/**
 * Makes a test of whether a record may be sent. A page that fails in each frame would otherwise
 * flood the server, for as long as its tab is open.
 */
function errorBudget(): (record: LogRecord) => boolean {
  let sent: string[] = [];
  let since = 0;
  return ({ time, message, fields }) => {
    // The clock may be set back, too.
    if (Math.abs(time - since) >= 60_000) [sent, since] = [[], time];
    const key = JSON.stringify([message, fields.error]);
    if (sent.length >= MAX_ERRORS || sent.filter((other) => other === key).length >= MAX_ALIKE) {
      return false;
    }
    sent.push(key);
    return true;
  };
}
