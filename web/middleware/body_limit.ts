import { bodyLimit as honoBodyLimit } from "hono/body-limit";
import { KitError } from "../../errors/kit_error.ts";
import { Exchanges } from "../../handlers/internal.ts";
import { check, integer } from "../../internal/options/rules.ts";
import { answerError } from "../app/_answer.ts";
import type { Context, MiddlewareHandler } from "../app/_hono.ts";
import { handlersAhead } from "../app/_routes.ts";
import { DEFAULT_MAX_UPLOAD } from "../config/_built_in.ts";
import { brokenBody } from "../validation/_body.ts";

/** What enforces each {@linkcode bodyLimit}. */
const enforcers = /* @__PURE__ */ new WeakMap<object, MiddlewareHandler>();

/**
 * Middleware that answers 413 to a body over `maxBytes`, 10 MiB by default, whether its length is
 * declared or it comes in chunks. Of several on one route the last counts, so a route can take more
 * than its app does.
 *
 * @example
 * ```ts
 * import { bodyLimit, createApp } from "@scope/kit/web";
 * import { assertEquals } from "@std/assert";
 *
 * const app = createApp().post("/notes", bodyLimit(4), (c) => c.text("saved"));
 * assertEquals((await app.request("/notes", { method: "POST", body: "too long" })).status, 413);
 * ```
 */
export function bodyLimit(maxBytes: number = DEFAULT_MAX_UPLOAD): MiddlewareHandler {
  check("limit body", "maxBytes", integer(0), maxBytes);
  const tooLarge = (c: Context) =>
    answerError(
      c,
      new KitError(`the body is over ${maxBytes} bytes`, {
        status: 413,
        code: "BODY_TOO_LARGE",
        stack: false,
      }),
    );
  const enforce = honoBodyLimit({ maxSize: maxBytes, onError: tooLarge });

  // The last limit is enforced in the first one's place, before anything can read the body.
  const middleware: MiddlewareHandler = (c, next) =>
    c.req.method === "GET" || c.req.method === "HEAD" ? next() : limit(c, next);
  const limit: MiddlewareHandler = async (c, next) => {
    const last = handlersAhead(c).map((handler) => enforcers.get(handler)).findLast(Boolean);
    const exchange = Exchanges.get(c.req.raw);
    let passed = false;
    try {
      // A limit that comes after the body was read has been enforced already, by an earlier one.
      if (!c.req.raw.bodyUsed) {
        const refusal = await (last ?? enforce)(c, () => Promise.resolve(void (passed = true)));
        if (!passed) return refusal;
      }
    } catch (cause) {
      return answerError(c, brokenBody("it did not arrive whole", cause));
    }
    // Hono puts a body that came in chunks into a new request.
    if (exchange) Exchanges.set(c.req.raw, exchange);
    await next();
  };
  enforcers.set(middleware, enforce);
  return middleware;
}
