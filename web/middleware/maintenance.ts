import { DURATION } from "../../errors/internal.ts";
import { UnavailableError } from "../../errors/standard.ts";
import { BOOLEAN, either, FUNCTION, problemsOf, refuse, STRING } from "../../internal/options.ts";
import type { Context, MiddlewareHandler } from "../app/_hono.ts";
import { answer } from "../app/answers/_answer.ts";

/** Options for {@linkcode maintenance}. */
export interface MaintenanceOptions {
  /** Whether the service is down. A function is asked for each request. The default is `true`. */
  enabled?: boolean | ((c: Context) => boolean | Promise<boolean>);
  /** Milliseconds until a client should try again, for `Retry-After`. */
  retryAfter?: number;
  /** What clients are told. In a catalog it is `errors.MAINTENANCE`. */
  message?: string;
}

/**
 * Middleware that answers 503 with the code `MAINTENANCE` while it is enabled.
 *
 * @example
 * ```ts
 * import { createApp, maintenance } from "@scope/kit/web";
 * import { assertEquals } from "@std/assert";
 *
 * const app = createApp()
 *   .use(maintenance({ enabled: (c) => c.req.path !== "/health", retryAfter: 60_000 }));
 * const response = await app.request("/orders");
 * assertEquals([response.status, response.headers.get("retry-after")], [503, "60"]);
 * ```
 */
export function maintenance(options: MaintenanceOptions = {}): MiddlewareHandler {
  refuse(
    "set up maintenance",
    problemsOf(options, {
      enabled: either(BOOLEAN, FUNCTION),
      retryAfter: DURATION,
      message: STRING,
    }),
  );
  const { enabled = true, retryAfter, message = "the service is down for maintenance" } = options;
  return async (c, next) => {
    if (!(typeof enabled === "function" ? await enabled(c) : enabled)) return await next();
    const fields = { code: "MAINTENANCE", expose: true, retryAfter, stack: false };
    return await answer(c, new UnavailableError(message, fields), 503);
  };
}
