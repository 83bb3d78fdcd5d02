// The errors that nothing in a page has caught, and that are the page's own.
import { registry } from "../../../internal/globals/registry.ts";
import { peek } from "../../../internal/values/peek.ts";
import type { Fields } from "../../../log/types.ts";
import { isPage } from "../../shippers/_page.ts";

type Tell = (level: "warn" | "error", message: string, fields: Fields) => void;

/** Safari hides the address of an extension's script. */
const EXTENSION = /(-extension|webkit-masked-url):\/\//;

/** How long a page waits to hear that one of its web workers has logged an error itself. */
const WORKER_MS = 500;
/** How long a worker waits to send an error and to say so. If its page ends it at once, the page logs it. */
export const SURVIVAL_MS = 100;

declare const importScripts: unknown;

export const isWebWorker = (): boolean => typeof importScripts === "function";

/** An extension may also stand in the stack of the page's own error, if it has wrapped `fetch`. */
function isExtensions(error: unknown, file = ""): boolean {
  const places = `${file} ${peek(error, "stack")}`;
  return EXTENSION.test(places) && !/https?:\/\/\S+:\d+:\d+/.test(places);
}

/**
 * Tells of each such error, and returns what stops that. The browser still prints them. It ends the
 * watch of the last call, in any copy of the kit, so that no error is logged twice.
 */
export function watchUncaught(tell: Tell): () => void {
  registry().stopPage?.();
  // A server may render the page's modules, and Node has no such events.
  if (typeof addEventListener !== "function") return () => {};

  // A web worker's error goes on to its page, with no stack. So a worker says what it has logged.
  const isWorker = isWebWorker();
  let channel = (isWorker || isPage()) && typeof BroadcastChannel === "function"
    ? new BroadcastChannel("@scope/kit.uncaught")
    : undefined;
  // Under jsdom it may be Node's own, which would keep the process alive.
  (channel as { unref?(): void } | undefined)?.unref?.();
  const loggedByWorkers = new Set<string>();
  channel?.addEventListener("message", ({ data }) => {
    loggedByWorkers.add(data);
    setTimeout(() => loggedByWorkers.delete(data), 10 * WORKER_MS);
  });

  function onError(event: ErrorEvent): void {
    const { localName, rel = "", src, href } = (event.target ?? {}) as Record<string, string>;
    if (localName) {
      // The usual failure after a deploy. A missing image, or a hint that has failed, breaks nothing.
      const isNeeded = localName === "script" ||
        localName === "link" && /stylesheet|preload/i.test(rel);
      if (isNeeded && !EXTENSION.test(src ?? href)) tell("error", "cannot load", { error: event });
      return;
    }
    // A script from another origin gives only a message, and a syntax error's stack has no place.
    const { error, message = "", filename: file, lineno: line, colno: column } = event;
    if (isExtensions(error, file) || message.startsWith("ResizeObserver loop")) return;
    const place = `${file}:${line}`;
    if (isWorker) setTimeout(() => channel?.postMessage(place), SURVIVAL_MS);
    const log = () =>
      tell(/^Script error\.?$/.test(message) ? "warn" : "error", "uncaught exception", {
        error: error ?? (message || event),
        source: file ? { file, line, column } : undefined,
      });
    if (error || !file || !channel) log();
    else setTimeout(() => loggedByWorkers.has(place) || log(), WORKER_MS);
  }

  function listener(event: Event): void {
    if (event.type === "error") return onError(event as ErrorEvent);
    const { reason: error } = event as PromiseRejectionEvent;
    if (!isExtensions(error)) tell("error", "unhandled rejection", { error });
  }
  const types = ["error", "unhandledrejection"];
  // In the capture phase, because an element's failure to load does not bubble. A Worker may refuse that.
  const capture = isPage();
  for (const type of types) addEventListener(type, listener, capture);
  return registry().stopPage = () => {
    for (const type of types) removeEventListener(type, listener, capture);
    channel?.close();
    channel = undefined;
  };
}
