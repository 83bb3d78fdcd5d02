// A collector's address and headers, and the credentials in them. No message here quotes a value.
import { binary } from "../../internal/text/binary.ts";
import { REDACTED } from "../../internal/values/markers.ts";

export interface Endpoint {
  url: URL;
  headers: Headers;
  /** Text that must never appear in an error. */
  secrets: string[];
}

declare const location: { href: string } | undefined;

/** A page may give a URL relative to itself. */
function parseUrl(given: unknown): URL | undefined {
  if (typeof given !== "string" && !(given instanceof URL)) return undefined;
  try {
    const url = new URL(
      `${given}`.trim(),
      /^\/(?!\/)/.test(`${given}`) ? location?.href : undefined,
    );
    return /^https?:$/.test(url.protocol) ? url : undefined;
  } catch {
    return undefined;
  }
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Adds what is wrong to `problems`, and then the result is not to be used. */
export function endpointOf(
  option: string,
  given: unknown,
  init: HeadersInit | undefined,
  problems: string[],
): Endpoint {
  const url = parseUrl(given);
  if (!url) problems.push(`${option} must be an http or https URL`);
  let headers = new Headers();
  try {
    headers = new Headers(init);
  } catch {
    problems.push("headers must have valid names, and values of Latin-1 text on one line");
  }
  if (!url) return { url: new URL("http://invalid"), headers, secrets: [] };

  const { username, password } = url;
  if ((username || password) && option === "url" && !headers.has("authorization")) {
    // `fetch` refuses a URL with credentials, and quotes it as it does.
    const bytes = new TextEncoder().encode(`${decoded(username)}:${decoded(password)}`);
    headers.set("authorization", `Basic ${btoa(binary(bytes))}`);
  }
  url.username = url.password = url.hash = "";
  const parts = [username, password, ...url.search.split(/[?&][^=&]*=?/)];
  // Some collectors have their token in the path.
  parts.push(...url.pathname.split("/").filter((part) => part.length >= 16));
  headers.forEach((value, name) => {
    if (name !== "content-type") parts.push(value, ...value.split(/[\s;,]+/).slice(-1));
  });
  const secrets = parts.flatMap((part) => [part, decoded(part)]).filter((part) => part.length >= 4);
  return { url, headers, secrets: secrets.sort((a, b) => b.length - a.length) };
}

/** Adds a protocol's path to a server's base URL, unless it is there already. */
export function withPath(url: URL, path: string): void {
  const base = url.pathname.replace(/\/+$/, "");
  url.pathname = base.endsWith(path) ? base : base + path;
}

export function scrub(text: string, secrets: string[]): string {
  return secrets.reduce((text, secret) => text.replaceAll(secret, REDACTED), text);
}
