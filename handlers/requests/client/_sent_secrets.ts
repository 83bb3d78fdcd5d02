// The credentials that a call has sent. A server may quote one back, where no rule would know it.
import { chain } from "../../../errors/chain/chain.ts";
import { registry } from "../../../internal/globals/registry.ts";
import { LOOKAHEAD, mask, type Span } from "../../../internal/secrets/mask.ts";
import { isSafeToHide } from "../../../internal/secrets/text/known_values.ts";
import { isError, speaksForKit } from "../../../internal/values/brand.ts";
import { peek } from "../../../internal/values/peek.ts";

/** For a program that has no logger, and so no rules for secrets. A match ends with the secret. */
const SUSPECTS = [
  // What follows a name that may be a secret's: in JSON, in a header, or in a query.
  /(?:auth(?!ors?\b)|key|token|secret|pass|pwd|cookie|session|sig|credential)[\w-]{0,40}(?:":\s*"((?:[^"\\]|\\.)+)|: (.+)|=([^&\s]+))/gi,
  // A URL's password, and a step of its path that may be a token, as in a chat's webhook.
  /\/\/[^/:]*:([^/@]+)(?=@)|\/((?=[\w:-]*[A-Z])[\w:-]{24,})/g,
];

function findSecrets(text: string): Span[] | undefined {
  const borrowed = registry().findSecrets;
  if (borrowed) return borrowed(text);
  return SUSPECTS.flatMap((pattern) => [...text.matchAll(pattern)]).map((match) => {
    const end = match.index + match[0].length;
    return [end - match.findLast(Boolean)!.length, end];
  });
}

/** A URL for an error or a record: without its user and its query, and with no token in its path. */
export function shownUrl(url: string): string {
  return mask(url.replace(/[?#].*/s, "").replace(/\/\/[^/]*@/, "//"), findSecrets);
}

/**
 * Takes the same out of the runtime's own failure, which quotes the whole URL: in its message, and in
 * a field such as Bun's `path` or Node's `input`.
 */
export function hideUrlIn(failure: unknown, url: string): void {
  const path = url.replace(/[?#].*/s, "").replace(/.*\/\/[^/]*/, "");
  const clean = (text: string) =>
    text.replaceAll(url, () => shownUrl(url)).replace(/\?[^\s"')]+/g, "")
      .replace(/\/\/[^\s/]*@/g, "//").replaceAll(path, () => shownUrl(path));
  for (const layer of chain(failure)) {
    if (!isError(layer) || speaksForKit(layer) || !Object.isExtensible(layer)) continue;
    for (const key of ["message", ...Object.keys(layer)]) {
      const text = peek(layer, key);
      if (typeof text !== "string" || clean(text) === text) continue;
      const { stack } = layer;
      // Not `configurable`, which Bun refuses for its `path`.
      Reflect.defineProperty(layer, key, { value: clean(text), writable: true });
      if (key === "message" && stack) layer.stack = stack.replace(text, clean);
    }
  }
}

/** Gives what hides them in a text that came back. A body is searched if it is a text or a form. */
export function hidingSent(url: string, headers: Headers, body: unknown): (text: string) => string {
  const form = body instanceof URLSearchParams || body instanceof FormData ? body : [];
  const sent = [url, body, ...[...headers, ...form].map(([name, value]) => `${name}: ${value}`)];
  const values = sent.filter((text) => typeof text === "string").flatMap((text) =>
    (findSecrets(text.slice(0, LOOKAHEAD)) ?? []).map(([start, end]) => text.slice(start, end))
  ).flatMap(partsOf).filter(isSafeToHide).flatMap(spellingsOf);
  const all = [...new Set(values)];
  return (text) =>
    mask(text, () =>
      all.flatMap((value) => {
        const spans: Span[] = [];
        for (let at = -1; (at = text.indexOf(value, at + 1)) >= 0;) {
          spans.push([at, at + value.length]);
        }
        return spans;
      }));
}

/** What a server may quote of a value: all but its scheme, one cookie, or the password of `Basic`. */
function partsOf(value: string): string[] {
  const bare = value.replace(/^[\w-]+ +/, "");
  const parts = [value, bare, ...value.match(/(?<==)(?=[^\s;]{0,40}\d)[^\s;]{8,}/g) ?? []];
  try {
    const [, user, password] = /^([ -9;-~]*):(.*)/s.exec(atob(bare))!;
    parts.push(password.length > 3 ? password : user); // with no password, the name is the key
  } catch {
    // It is of another scheme.
  }
  return parts;
}

/** A value as it was sent, decoded, and as JSON and a URL write it. */
function spellingsOf(value: string): string[] {
  return [value, new URLSearchParams(`=${value}`).get("")!].flatMap((text) => [
    text,
    JSON.stringify(text).slice(1, -1),
    `${new URLSearchParams({ "": text })}`.slice(1),
  ]);
}
