import type { Fields } from "../../../log/types.ts";
import { isPage } from "../../shippers/_page.ts";

/** Ends the watch of the last call, so that a module which is reloaded does not log each error twice. */
let stopLast: (() => void) | undefined;

/** Tells of each error that nothing has caught, and returns what stops that. The browser still prints them. */
export function watchUncaught(log: (message: string, fields: Fields) => void): () => void {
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
