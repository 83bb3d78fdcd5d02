import { REDACTED } from "./_markers.ts";

/** Keys whose values are hidden by default, as `normalizeKey` gives them. */
export const SENSITIVE_KEYS: readonly string[] = [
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

export function normalizeKey(key: string): string {
  return key.toLowerCase().replace(/[-_]/g, "");
}

/** Masks the password of a parsed URL, and the sensitive values in its query and its fragment. */
export function maskUrl(href: string, isSensitive: IsSensitive): string {
  // Edited as text: URL's setters would re-encode the mask, and every other value with it.
  return href
    .replace(/^([^:]+:\/\/[^/?#@:]*:)[^/?#@]*@/, `$1${REDACTED}@`)
    .replace(/[?#].*/, (rest) =>
      // Not one pattern for a whole pair, which would skip a query inside another pair's value.
      rest.split(/(?=[&#])/).map((part) => {
        for (const { 0: head, 1: key, index } of part.matchAll(/[?&#]([^?=]*)=/g)) {
          if (isSensitive(decode(key))) return part.slice(0, index) + head + REDACTED;
        }
        return part;
      }).join(""));
}

function decode(key: string): string {
  try {
    return decodeURIComponent(key);
  } catch {
    return key;
  }
}
