// Where a page leaves the records that it cannot send before it closes, until the next visit.
//
// Each visit has a key of its own in `localStorage`, `@scope/kit.page.1 <url> <random>`, so that tabs
// do not overwrite each other. The 1 is the form's version. The value is a JSON array of records, as
// they would have been posted.
import { isPage } from "../../shippers/_page.ts";

/** The most characters that all the visits together may leave. The page needs the storage too. */
const MAX_CHARS = 256 * 1024;

export interface Shelf {
  /** Keeps as many records as fit, from the first on, and says how many that is. */
  put(records: string[]): number;
  /** Removes all that any visit has left, and gives it. */
  take(): unknown[];
}

export function shelfFor(url: string): Shelf {
  const prefix = `@scope/kit.page.1 ${url.replace(/\?.*/s, "")} `;
  let own: string | undefined;
  // Deno and Node have a `localStorage` too, which is no place for a server's records.
  const keys = () =>
    isPage() ? Object.keys(localStorage).filter((key) => key.startsWith(prefix)) : [];

  return {
    put(records) {
      try {
        if (!isPage()) return 0;
        own ??= prefix + Math.random();
        let room = MAX_CHARS;
        for (const key of keys()) room -= localStorage.getItem(key)!.length;
        const kept = records.filter((json) => (room -= json.length + 1) > 0);
        const before = localStorage.getItem(own)?.slice(1, -1);
        if (kept.length > 0) localStorage.setItem(own, `[${before ? [before, ...kept] : kept}]`);
        return kept.length;
      } catch {
        return 0; // it is full, or denied
      }
    },
    take() {
      const records: unknown[][] = [];
      try {
        for (const key of keys()) {
          const json = localStorage.getItem(key)!;
          localStorage.removeItem(key); // first, so that another tab does not send them too
          records.push(JSON.parse(json));
        }
      } catch {
        // It is denied, or something else has written under that key.
      }
      return records.flat();
    },
  };
}
