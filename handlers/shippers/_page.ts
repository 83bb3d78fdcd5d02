// Tells the shippers that have records when a page is hidden or closes.

export interface PageWatcher {
  hurry(): void;
  leave(): void;
}

export const page = {
  /** Only those with pending records, so that a shipper that is let go can be collected. */
  watchers: /* @__PURE__ */ new Set<PageWatcher>(),
  /** Whether the page is closing now. A later listener may still log. */
  leaving: false,
};

let listening = false;

/** Called when a shipper is made: a listener that is added during `pagehide` would not run. */
export function watchPage(): void {
  if (listening || !isPage()) return;
  listening = true;
  onPageHide(() => {
    page.leaving = true;
    setTimeout(() => page.leaving = false); // a page may come back from the cache
    for (const watcher of [...page.watchers]) watcher.leave();
  });
  // A phone may end a hidden page without any further event.
  addEventListener("visibilitychange", () => {
    for (const watcher of [...page.watchers]) watcher[page.leaving ? "leave" : "hurry"]();
  });
}

/**
 * Calls a listener twice as the page closes. When a tab closes, Firefox stops whichever script is
 * running at that moment, at any point in it, but still calls the listeners that follow.
 */
export function onPageHide(listener: () => void): void {
  for (const capture of [true, false]) addEventListener("pagehide", listener, capture);
}

declare const onpagehide: unknown;
declare const event: Event | undefined;

/** Whether the page is closing, even if only another script's listener has run so far. */
export function isLeaving(): boolean {
  return page.leaving || typeof event === "object" && event?.type === "pagehide";
}

export function isPage(): boolean {
  return typeof onpagehide !== "undefined";
}
