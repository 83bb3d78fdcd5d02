// Where a page leaves the records that it cannot send before it closes, until the next visit.
//
// Each visit has a key of its own in `localStorage`, `@scope/kit.page.1 <url> <random>`, so that tabs
// do not overwrite each other. The 1 is the form's version. The value is a JSON array of records, as
// they would have been posted.
import { isPage } from "../../shippers/_page.ts";

/** The most characters that all the visits together may leave. The page needs the storage too. */
const MAX_CHARS = 256 * 1024;

interface Shelf {
  /** Keeps the records that fit, from the first on, with `spare` characters left. It gives those. */
  put<T extends { json: string }>(records: T[], spare?: number): T[];
  /** Removes all that any visit has left, and gives it. */
  take(): unknown[];
}

export function shelfFor(url: string): Shelf {
  const prefix = `@scope/kit.page.1 ${url.replace(/\?.*/s, "")} `;
  let own: string | undefined;
  /** What was kept last. If Firefox stops a closing tab's script just then, it is offered again. */
  let last: object[] = [];
  // Deno and Node have a `localStorage` too, which is no place for a server's records.
  const keys = () =>
    isPage() ? Object.keys(localStorage).filter((key) => key.startsWith(prefix)) : [];

  return {
    put(records, spare = 0) {
      try {
        if (!isPage()) return [];
        own ??= prefix + Math.random();
        let room = MAX_CHARS - spare;
        for (const key of keys()) room -= localStorage.getItem(key)!.length;
        const stored = new Set(last);
        const fits = (json: string) => json.length + 1 < room && (room -= json.length + 1);
        const kept = records.filter((record) => stored.has(record) || fits(record.json));
        const texts = kept.filter((record) => !stored.has(record)).map(({ json }) => json);
        const before = localStorage.getItem(own)?.slice(1, -1);
        if (texts.length > 0) localStorage.setItem(own, `[${before ? [before, ...texts] : texts}]`);
        return last = kept;
      } catch {
        return []; // it is full, or denied
      }
    },
    take() {
      const records: unknown[][] = [];
      try {
        for (const key of keys()) {
          const json = localStorage.getItem(key)!;
          localStorage.removeItem(key); // first, so that another tab does not send them too
          try {
            records.push(JSON.parse(json));
          } catch {
            // Something else has written under that key.
          }
        }
      } catch {
        // It is denied.
      }
      return records.flat();
    },
  };
}
