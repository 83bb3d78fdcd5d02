import type { Config } from "./types.ts";

/**
 * The URL at which clients reach the app, with no slash at its end: `server.proxyBaseUrl`, or else
 * one made of `server.domain` or `server.host`, and `server.port`. Unlike a request's `Host`, no
 * client can choose it, so it is safe in a link that you send. Port 443 gives `https`. A config
 * knows of no certificate or proxy, so for `https` elsewhere set `server.proxyBaseUrl`.
 *
 * @example
 * ```ts
 * import { baseUrl, loadConfig } from "@scope/kit/web/config";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(baseUrl(loadConfig()), "http://127.0.0.1:8080");
 * ```
 */
export function baseUrl(config: Config): string {
  const { proxyBaseUrl, domain, host, port } = config.get("server");
  if (proxyBaseUrl !== undefined) return new URL(proxyBaseUrl).href.replace(/\/$/, "");
  // "Every address" is nowhere to connect to.
  const name = domain || (/^(0\.0\.0\.0|::)?$/.test(host) ? "localhost" : host);
  const address = /^[^[]*:/.test(name) ? `[${name}]` : name;
  return port === 443 ? `https://${address}` : `http://${address}${port === 80 ? "" : `:${port}`}`;
}
