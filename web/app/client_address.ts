import type { Context } from "./_hono.ts";
import { servedOf } from "./_state.ts";

/**
 * The client's IP address, on Deno, Bun and Node alike. It is the connection's, because a client can
 * write any header. Behind your own proxy, or on Workers, give the app an `ipHeader`. It is undefined
 * where there is no connection, as in `app.request`.
 *
 * @example
 * ```ts
 * import { clientAddress, createApp } from "@scope/kit/web";
 * import { assertEquals } from "@std/assert";
 *
 * const app = createApp({ ipHeader: "x-real-ip" }).get("/", (c) => c.json(clientAddress(c)));
 * const response = await app.request("/", { headers: { "x-real-ip": "192.0.2.7" } });
 * assertEquals(await response.json(), "192.0.2.7");
 * ```
 *
 * @throws {TypeError} If the app is not from `createApp`, and has no `logRequests`.
 */
export function clientAddress(c: Context): string | undefined {
  const served = servedOf(c);
  if (!served) {
    throw new TypeError("Cannot tell the client's address: use createApp() or logRequests()");
  }
  const address = served.address();
  return typeof address === "string" ? address : undefined;
}
