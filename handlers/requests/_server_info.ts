// What the runtimes give a `fetch` handler after its request. Hono has the same as `c.env`.
import { peek } from "../../internal/values/peek.ts";
import type { Logger } from "../../log/types.ts";

/** On a Worker's `ctx` whose `waitUntil` has been replaced by one that flushes: the original. */
export const UNWATCHED: unique symbol = /* @__PURE__ */ Symbol();

export function hasMethod<K extends string>(
  value: unknown,
  name: K,
): value is Record<K, (argument: unknown) => unknown> {
  return typeof peek(value, name) === "function";
}

/** Keeps a Worker alive until some work of the kit's own is done. */
export function waitUntil(ctx: unknown, work: Promise<unknown>): void {
  const method = peek(ctx, UNWATCHED) ?? peek(ctx, "waitUntil");
  (method as (work: Promise<unknown>) => void).call(ctx, work);
}

/** Keeps a Worker alive until the log is flushed. Elsewhere it does nothing. */
export function flushInBackground(ctx: unknown, logger: Logger): void {
  if (hasMethod(ctx, "waitUntil")) waitUntil(ctx, logger.flush());
}

/** The address of the connection's other end, on Bun, Deno, or Hono's adapter for Node. */
export function addressOf(request: Request, serverInfo: unknown): unknown {
  if (hasMethod(serverInfo, "requestIP")) return peek(serverInfo.requestIP(request), "address");
  return peek(peek(serverInfo, "remoteAddr"), "hostname") ??
    ["incoming", "socket", "remoteAddress"].reduce(peek, serverInfo);
}
