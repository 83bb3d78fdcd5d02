import { KitError } from "../../errors/kit_error.ts";
import { check, integer } from "../../internal/options.ts";
import type { Context, MiddlewareHandler } from "../app/_hono.ts";
import { handlersAhead } from "../app/_routes.ts";
import { attach, servedOf, type State, stateOf } from "../app/_state.ts";
import { answerError } from "../app/answers/_answer.ts";
import { checkThenGoOn } from "../app/answers/_watch_handlers.ts";
import { DEFAULT_MAX_UPLOAD } from "../config/_built_in.ts";
import { inUnit, UNITS } from "../config/_units.ts";
import { brokenBody } from "../validation/_decode.ts";

/** The limit of each {@linkcode bodyLimit}. */
const limits = /* @__PURE__ */ new WeakMap<object, number>();

/**
 * Middleware that answers 413 to a body over `maxBytes`, 10 MiB by default, whether its length is
 * declared or it comes in chunks. Of several on one route the last counts, so a route can take more
 * than its app does. The size may have a unit, as in `"2MiB"`.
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
export function bodyLimit(maxBytes: number | string = DEFAULT_MAX_UPLOAD): MiddlewareHandler {
  const size = inUnit(maxBytes, { type: "integer", unit: "bytes" });
  const { expected, test } = integer(0);
  check("limit body", "maxBytes", { expected: expected + UNITS.bytes.hint, test }, size);
  return limitTo(size as number);
}

function limitTo(maxBytes: number): MiddlewareHandler {
  const middleware: MiddlewareHandler = (c, next) => {
    const { method, raw: { headers } } = c.req;
    if (method === "GET" || method === "HEAD") return next();
    const state = stateOf(c);
    const declared = headers.has("transfer-encoding")
      ? NaN
      : parseInt(headers.get("content-length") ?? "", 10);
    // A later limit that can be seen from here counts already, for a middleware that reads the body.
    const last = handlersAhead(c).map((handler) => limits.get(handler)).findLast((n) => n! >= 0);
    if (!state.bodyLimit && declared <= (last ?? maxBytes)) return next();
    const isFirst = !state.bodyLimit;
    const limit = Object.assign(state.bodyLimit ??= { maxBytes }, { maxBytes: last ?? maxBytes });
    const { raw } = c.req;
    if (isFirst && raw.body && !raw.bodyUsed) replaceBody(c, counted(raw.body, declared, limit));
    // The refusal waits for the handler, so that `cors()` and a higher limit have their turns.
    return checkThenGoOn(c, (c) => readWhole(c, declared, limit), next);
  };
  limits.set(middleware, maxBytes);
  return middleware;
}

type Limit = NonNullable<State["bodyLimit"]>;

function tooLarge(limit: Limit): unknown {
  const options = { status: 413, code: "BODY_TOO_LARGE", stack: false };
  return limit.passed ??= new KitError(`the body is over ${limit.maxBytes} bytes`, options);
}

/** The same bytes, until they pass the limit that holds when they are read. */
function counted(body: ReadableStream<Uint8Array>, declared: number, limit: Limit): ReadableStream {
  let reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  let size = 0;
  return new ReadableStream({
    async pull(controller) {
      if (declared > limit.maxBytes) throw tooLarge(limit);
      const { done, value } = await (reader ??= body.getReader()).read();
      if (done) return controller.close();
      if ((size += value.length) > limit.maxBytes) throw tooLarge(limit);
      controller.enqueue(value);
    },
  }, { highWaterMark: 0 });
}

function replaceBody(c: Context, body: ReadableStream | ArrayBuffer): void {
  const served = servedOf(c);
  if (served) attach(c, served); // under a bare `wrapFetch`, nothing else has
  c.req.raw = new Request(c.req.raw, { body, duplex: "half" } as RequestInit);
}

/** Makes sure that a handler never starts on a body that is too large, and gives the refusal if it is. */
async function readWhole(
  c: Context,
  declared: number,
  limit: Limit,
): Promise<Response | undefined> {
  const { raw, bodyCache } = c.req;
  let size = declared;
  try {
    // A body that came in chunks has no size until it has been read.
    if (Number.isNaN(size) && raw.bodyUsed) size = (await bodyCache.arrayBuffer)?.byteLength ?? 0;
    else if (Number.isNaN(size) && raw.body) replaceBody(c, await raw.arrayBuffer());
  } catch (cause) {
    return await answerError(c, brokenBody("it did not arrive whole", cause));
  }
  return limit.passed || size > limit.maxBytes ? await answerError(c, tooLarge(limit)) : undefined;
}
