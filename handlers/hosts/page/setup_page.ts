import { FUNCTION, OBJECT, problemsOf, refuse } from "../../../internal/options.ts";
import { isSevere } from "../../../log/internal.ts";
import { makeLogger, MINI_RULES } from "../../../log/mini/make_logger.ts";
import type { MiniLogger, MiniLoggerOptions } from "../../../log/mini/types.ts";
import type { Fields, LogRecord } from "../../../log/types.ts";
import { isPage } from "../../shippers/_page.ts";
import { outbox } from "./_outbox.ts";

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
 * is called again.
 *
 * A record waits up to a second for others. After a lost connection, a 408, a 429 or a 5xx it is sent
 * again, with pauses of up to 30 seconds, or as `Retry-After` asks. Any other failure, a redirect or an
 * HTML page is final. `flush` sends at once, and resolves when all is delivered or an attempt has failed.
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
  const { url, handler } = options;
  const headers = { "content-type": "application/json", ...options.headers };
  const box = outbox((init) => (options.fetch ?? fetch)(`${url}`, { ...init, headers }));
  const isInBudget = errorBudget();
  let isUncaught = false;

  const log = makeLogger(options, {
    handle(record) {
      if (isInBudget(record)) box.add(record);
      else box.skip("too many errors");
      if (handler) return handler.takes?.(record.level) === false || handler.handle(record);
      if (!isUncaught) print(record); // the browser prints what is uncaught by itself
    },
    async flush() {
      await Promise.all([box.flush(), handler?.flush?.()]);
    },
    async close() {
      stopWatching();
      box.close();
      await handler?.close?.();
    },
  });
  const stopWatching = watchUncaught((message, fields) => {
    isUncaught = true;
    log.error(message, fields);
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

/** Ends the watch of the last call, so that a module which is reloaded does not log each error twice. */
let stopLast: (() => void) | undefined;

/** Tells of each error that nothing has caught, and returns what stops that. The browser still prints them. */
function watchUncaught(log: (message: string, fields: Fields) => void): () => void {
  stopLast?.();
  // A server may render the page's modules, and Node has no such events.
  if (typeof addEventListener !== "function") return () => {};

  function listener(event: Event): void {
    if (event.type !== "error") {
      return log("unhandled rejection", { error: (event as PromiseRejectionEvent).reason });
    }
    const { localName } = event.target as { localName?: string } ?? {};
    if (localName) {
      // The usual failure after a deploy. A missing image is no error of the program's.
      return /^(script|link)$/.test(localName) ? log("cannot load", { error: event }) : undefined;
    }
    // A script from another origin gives only a message, and a syntax error's stack has no place.
    const { error, message, filename: file, lineno: line, colno: column } = event as ErrorEvent;
    log("uncaught exception", {
      error: error ?? message ?? event,
      source: file ? { file, line, column } : undefined,
    });
  }
  const types = ["error", "unhandledrejection"];
  // In the capture phase, because an element's failure to load does not bubble. A Worker may refuse that.
  const capture = isPage();
  for (const type of types) addEventListener(type, listener, capture);
  return stopLast = () => types.forEach((type) => removeEventListener(type, listener, capture));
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
  return ({ time, level, message, fields }) => {
    if (!isSevere(level) || !("error" in fields)) return true;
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
