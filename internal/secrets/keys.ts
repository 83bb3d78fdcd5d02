import { REDACTED, TRUNCATED } from "../values/markers.ts";

/** Keys whose values are hidden by default, as `normalizeKey` gives them. */
const SENSITIVE_KEYS: readonly string[] = [
  "password",
  "passwd",
  "secret",
  "token",
  "accesstoken",
  "refreshtoken",
  "idtoken",
  "apikey",
  "xapikey",
  "clientsecret",
  "privatekey",
  "authorization",
  "proxyauthorization",
  "cookie",
  "setcookie",
];

export type IsSensitive = (key: string) => boolean;

/** The test for the default keys and any `extra` ones. */
export function sensitiveKeys(extra: readonly string[] = []): IsSensitive {
  const keys = new Set([...SENSITIVE_KEYS, ...extra.map(normalizeKey)]);
  const hashes = new Set([NaN, ...Array.from(keys, hashOf)]);
  return (key) => hashes.has(hashOf(key)) && keys.has(normalizeKey(key));
}

/** Dismisses most keys at a tenth of the cost of `normalizeKey`. NaN for one that is not ASCII. */
function hashOf(key: string): number {
  let hash = 0;
  for (let i = 0; i < key.length; i++) {
    const code = key.charCodeAt(i);
    if (code > 0x7f) return NaN;
    if (code !== 0x2d && code !== 0x5f) hash = hash * 31 + (code | 0x20) & 0xffffff;
  }
  return hash;
}

function normalizeKey(key: string): string {
  return key.toLowerCase().replace(/[-_]/g, "");
}

/**
 * Masks the password of a parsed URL, and the sensitive values in its query and its fragment.
 * A query longer than `budget` is cut and marked.
 */
export function maskUrl(href: string, budget: number, isSensitive: IsSensitive): string {
  // Edited as text: URL's setters would re-encode the mask, and every other value with it.
  const start = href.search(/[?#]|$/);
  const base = href.slice(0, start).replace(/^([^:]+:\/\/[^/@:]*:)[^/@]*@/, `$1${REDACTED}@`);
  const pairs = href.slice(start, start + budget).replace(/.[^&#]*/g, (part) => {
    // A value may hold a query of its own, as `next=/page?token=1` does.
    for (const { 0: head, 1: key, index } of part.matchAll(/[?&#]([^?=]*)=/g)) {
      if (isSensitive(decode(key))) return part.slice(0, index) + head + REDACTED;
    }
    return part;
  });
  return base + pairs + (start + budget < href.length ? TRUNCATED : "");
}

function decode(key: string): string {
  try {
    return decodeURIComponent(key);
  } catch {
    return key;
  }
}
