// Which values of a sensitive key are hidden. Some cannot be a secret, and someone who is debugging
// needs to see them.

/**
 * Whether a value is hidden.
 *
 * @param around The object that has the value, or in a text, what follows its name.
 */
export type Guard = (value: unknown, around?: object | string) => boolean;

/** The guard of a user's own keys. */
export const ALWAYS: Guard = () => true;

/** What a pino child's `redact` has put in a secret's place. Its users' tests and alerts look for it. */
export const PINO_MASK = "[Redacted]";

export const UNLESS_BLANK: Guard = (value) =>
  value !== null && value !== "" && typeof value !== "boolean" && value !== PINO_MASK;

/** For a name that is a secret's only by its form, as `ACME_KEY` is. A number there is a setting. */
export const UNLESS_SETTING: Guard = (value) => UNLESS_BLANK(value) && typeof value !== "number";

/** `pass` is also a count, as in `{ pass: 10, fail: 0 }`. */
export const UNLESS_COUNT: Guard = (value, around = "") =>
  typeof value !== "number" ? UNLESS_BLANK(value) : value >= 1000 &&
    !/fail/i.test(typeof around === "string" ? around : Object.keys(around).join());

/** `credentials` is also an option of `fetch`, and the file in which the real ones are. */
export const UNLESS_MODE_OR_PATH: Guard = (value) =>
  typeof value === "string" && value !== ""
    ? !/^(include|omit|same-origin)$/.test(value) && !isPath(value)
    : UNLESS_BLANK(value);

/** `auth` is also a method, an address, or an object whose members are judged one by one. */
export const IF_LOGIN: Guard = (value) =>
  typeof value === "string" && !/^\w+:\/\//.test(value) && !isPath(value) &&
  /^[^\s:]*:\S|^(Basic|Bearer|Token) \S|^(?=\S*[\d=])\S{16}/i.test(value);

/** A slash is not enough, because base64 may start with one. */
export function isPath(text: string): boolean {
  return /^(\.{1,2}[/\\]|~\/|[a-z]:\\)/i.test(text) ||
    /^\/(etc|run|var|home|Users|root|app|usr|opt|srv|mnt|tmp|secrets?)\//.test(text) ||
    /^[\w ./\\-]{1,250}\.(json|pem|key|p8|p12|pfx|ya?ml|txt|ini|conf)$/.test(text);
}

/** Whether a `key` or a `code` is a credential, and not a name, an error's code or a file. */
export function isLongCode(text: string): boolean {
  if (text.length < 16 || text.length > 2000) return text.length >= 16;
  return (/\d/.test(text) || /[A-Z]{2}/.test(text) && /[a-z]/.test(text)) &&
    !/^[A-Z]+\d*(_[A-Z\d]+)+$|^[a-z]+\d*([-_:/]([a-z]+\d?|\d+))+$|\.[a-z]{2,4}$/.test(text);
}
