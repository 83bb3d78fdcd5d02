// A collector's address and headers, and the credentials in them. No message here quotes a value.
import type { HeadersInit } from "../../internal/http/web_types.ts";
import { compileRedaction } from "../../internal/secrets/compile.ts";
import { forExit } from "../../internal/secrets/exits.ts";
import type { Find } from "../../internal/secrets/mask.ts";
import { binary, percentDecoded } from "../../internal/text/encoding.ts";

export interface Endpoint {
  url: URL;
  headers: Headers;
  /** Finds what must never appear in an error: these credentials, and any others. */
  findSecrets: Find;
}

/** Steps of a collector's path that are no token, and that a server's message is likely to need. */
const USUAL =
  /^(logs?|loki|push|otlp|insert|jsonline|ingest|inputs?|events?|bulk|collector|http)$/i;

declare const location: { href: string } | undefined;

/** A page may give a URL relative to itself. */
export function parseUrl(given: unknown): URL | undefined {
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
  if (!url) {
    return { url: new URL("http://invalid"), headers, findSecrets: forExit().inText };
  }

  const { username, password } = url;
  if ((username || password) && option !== "dsn" && !headers.has("authorization")) {
    // `fetch` refuses a URL with credentials, and quotes it as it does.
    const bytes = new TextEncoder().encode(
      `${percentDecoded(username)}:${percentDecoded(password)}`,
    );
    headers.set("authorization", `Basic ${btoa(binary(bytes))}`);
  }
  url.username = url.password = url.hash = "";
  const parts = [username, password, ...url.search.split(/[?&][^=&]*=?/)];
  // Some collectors have their token in the path.
  if (option !== "dsn") parts.push(...url.pathname.split("/").filter((part) => !USUAL.test(part)));
  headers.forEach((value, name) => {
    if (name !== "content-type") parts.push(value, ...value.split(/[\s;,]+/).slice(-1));
  });
  const secrets = parts.flatMap((part) => [part, percentDecoded(part)]).filter((part) =>
    part.trim().length >= 4
  );
  return { url, headers, findSecrets: forExit(compileRedaction({ values: secrets })).inText };
}

/** Adds a protocol's path to a server's base URL, unless it is there already. */
export function withPath(url: URL, path: string): void {
  const base = url.pathname.replace(/\/+$/, "");
  url.pathname = base.endsWith(path) ? base : base + path;
}
