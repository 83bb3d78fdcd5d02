import { FUNCTION, problem, problemsOf, refuse } from "../../../internal/options.ts";
import { isThenable } from "../../../internal/record/reporter.ts";
import { forExit } from "../../../internal/secrets/exits.ts";
import { mask } from "../../../internal/secrets/mask.ts";
import type { Redaction } from "../../../internal/secrets/redaction.ts";
import { peek } from "../../../internal/values/peek.ts";
import { isAbortOf, isCut } from "../_client_left.ts";
import { attachExchange, type Ending } from "../_exchange.ts";
import { CLIENT_LEFT, Served, SERVING_RULES } from "../_served.ts";
import { addressOf, flushInBackground, hasMethod } from "../_server_info.ts";
import {
  meaningOf,
  problemFor,
  redactionFor,
  takeResponse,
  turnedAway,
} from "../answers/_answer.ts";
import type { WrapFetchOptions } from "../options.ts";

/**
 * Gives a `fetch` handler a request id, one closing record for each request, and a problem response
 * for whatever it throws. The result takes the same arguments, so it fits `Deno.serve`, `Bun.serve`
 * and a Worker's `fetch`, where it hands the logger's flush to `ctx.waitUntil`.
 *
 * - A client's request id is kept only if it is 1 to 128 letters, digits or `_.:=+/@-`.
 * - A feed, such as an event stream or NDJSON, is never buffered, and secrets are hidden in its
 *   `error` events. Its closing record waits for the end of its body.
 * - If another streamed body breaks, a second record says `response failed`. That is not so on Bun,
 *   which cannot tell a stream from a whole body.
 * - A WebSocket upgrade passes through untouched.
 * - A client that leaves during its upload is recorded with the status 499. On Bun and Node, so is
 *   one that leaves before the answer.
 * - Other edge hosts that pass a `waitUntil` get the logger's flush too.
 *
 * @example
 * ```ts
 * import { KitError } from "@scope/kit/errors";
 * import { wrapFetch } from "@scope/kit/handlers";
 * import { assertEquals } from "@std/assert";
 *
 * const handler = wrapFetch(() => {
 *   throw new KitError("no such page", { category: "not_found", stack: false });
 * });
 * const response = await handler(new Request("http://localhost/"));
 * assertEquals((await response.json()).detail, "no such page");
 * ```
 */
export function wrapFetch<
  In extends Request = Request,
  Rest extends unknown[] = unknown[],
  Out extends Response | undefined = Response,
>(
  handler: (request: In, ...rest: Rest) => Out | PromiseLike<Out>,
  options: WrapFetchOptions = {},
): (request: In, ...rest: Rest) => Promise<Out | Response> {
  refuse("wrap fetch handler", [
    ...FUNCTION.test(handler) ? [] : [problem("handler", FUNCTION, handler)],
    ...problemsOf(options, SERVING_RULES),
  ]);
  const own = { ...options };

  return async function (this: unknown, request, ...rest) {
    const { method, url } = request;
    const outer = Served.of(request);
    const refusal = !outer && turnedAway();
    if (refusal) return refusal;
    // The path's parameters. Next.js passes a promise of them, SvelteKit has them on its event, and
    // Bun puts them on the request.
    let params = peek(rest[0], "params");
    if (isThenable(params)) params.then((given) => params = given, () => {});
    const first = new Served(request, {
      method,
      url,
      header: (name) => request.headers.get(name),
      address: () => addressOf(request, rest[0]),
      params: () => [peek(request, "params"), isThenable(params) ? undefined : params],
    }, own);
    let served = first;
    const hasLeft = (error: unknown) => isAbortOf(request, rest[0], error);
    // Workers pass (env, ctx), and other edge hosts just (ctx).
    const flush = () => {
      const ctx = hasMethod(rest[1], "waitUntil") ? rest[1] : rest[0];
      flushInBackground(ctx, served.logger);
      if (served !== first) flushInBackground(ctx, first.logger);
    };
    // An app inside `wrapWorker` takes the request over, but leaves its closing to the outer call.
    const isInner = served.isShared;

    let response: Response | undefined;
    try {
      response = await served.run(() => handler.call(this, request, ...rest));
      served = served.latest;
      // Bun's handler returns nothing after `server.upgrade()`. Anywhere else, that is a bug.
      if (response !== undefined || !hasMethod(rest[0], "upgrade")) checkResponse(response);
      const { ending } = served;
      response = takeResponse(served, request, response!);
      if (ending) served.end(ending); // what the handler has said of its failure counts for more
    } catch (thrown) {
      served = served.latest;
      const meaning = meaningOf(thrown);
      if ("signal" in meaning) {
        served.finish(meaning.status);
        flush();
        throw meaning.signal;
      }
      if ("response" in meaning) response = meaning.response;
      else if (hasLeft(thrown)) {
        served.end({ aborted: true });
        response = new Response(null, { status: CLIENT_LEFT });
      } else {
        served.end({ error: meaning.error });
        response = problemFor(served, meaning, { debug: served.options.debug, request });
      }
    } finally {
      if (outer && !outer.isClosed && !isInner) attachExchange(request, outer);
    }
    if (isInner) return response as Out;
    response &&= withHeader(response, served.idHeader, served.id);

    const status = response?.status ?? 101;
    // Whatever an app has answered to a client that has left, nobody receives it.
    const { ending } = served;
    const isUnheard = ending
      ? !("error" in ending) || hasLeft(ending.error)
      : status >= 200 && isCut(request, rest[0]);
    if (isUnheard) {
      served.end({ aborted: true });
      served.finish(CLIENT_LEFT);
    }
    /** `late` is how the body ended, if not normally. */
    const finish = (late?: Ending) => {
      const broken = late && "error" in late && !hasLeft(late.error) ? late : undefined;
      if (!served.isClosed) {
        if (late) served.end(broken ?? { aborted: true });
        served.finish(status);
      } else if (broken) served.reportLate(broken.error);
      else return;
      flush();
    };
    const following = response && method !== "HEAD" &&
      followingOf(response, served.onFinish !== undefined, hasMethod(rest[0], "requestIP"));
    if (following !== "feed") finish();
    if (!following) return response as Out;
    return new Response(watchBody(response!.body!, redactionFor(served), finish), response);
  };
}

function checkResponse(response: Response | undefined): void {
  if (typeof response?.status === "number" && hasMethod(response.headers, "set")) return;
  refuse("answer request", [
    problem("the handler's result", { expected: "a Response", test: () => false }, response),
  ]);
}

function withHeader(response: Response, name: string, value: string): Response {
  if (response.status < 200) return response; // an upgrade or a network error cannot be made again
  try {
    response.headers.set(name, value);
  } catch {
    // The headers of a fetched response or a redirect are immutable.
    response = new Response(response.body, response);
    response.headers.set(name, value);
  }
  return response;
}

const FEED = /^(text\/event-stream|application\/(x-)?ndjson)\b/i;
const EXPORT = /^(text\/(csv|tab-separated-values)|application\/(jsonl|json-seq))\b/i;
/** Types that are nearly always made whole. To look at such a body would slow every response. */
const WHOLE =
  /^(application\/(problem\+)?json(;|$)|text\/(plain|html|css|javascript)|image|font|video|audio)/i;

/**
 * How a response's body is followed. The closing record waits for a `"feed"`. A `"stream"` gets a
 * record of its own if it breaks.
 *
 * @param isKnown Whether a framework has seen that the body is a stream.
 * @param isBun Bun cannot tell a whole body from a stream, and adds the type of a text only as it
 * sends it. To look at such a body would lose its `Content-Type` and its `Content-Length`.
 */
function followingOf(
  response: Response,
  isKnown: boolean,
  isBun: boolean,
): "feed" | "stream" | undefined {
  const { headers } = response;
  const type = headers.get("content-type") ?? "";
  // The type comes first: touching `body` takes some servers off their fast path.
  const isFeed = FEED.test(type);
  if (!isFeed && (!isKnown && WHOLE.test(type) || headers.has("content-length"))) return undefined;
  if (isBun && !isFeed && !isKnown && !EXPORT.test(type)) return undefined;
  const { body } = response;
  if (body?.locked !== false) return undefined;
  if (isFeed) return "feed";
  if (isFromRuntime(body)) return undefined;
  return isKnown || EXPORT.test(type) ? "feed" : "stream";
}

/** A runtime makes byte streams of text, bytes and files. Wrapping one would lose its length. */
function isFromRuntime(body: ReadableStream<Uint8Array>): boolean {
  try {
    body.getReader({ mode: "byob" }).releaseLock();
    return true;
  } catch {
    return false;
  }
}

/**
 * The same bytes, read only as fast as the client takes them, but for the secrets in an error event.
 * `onEnd` may be called more than once.
 */
function watchBody(
  body: ReadableStream<Uint8Array>,
  redaction: Redaction | undefined,
  onEnd: (ending: Ending) => void,
): ReadableStream<Uint8Array> {
  const reader = body.getReader();
  let cancelled = false;
  let failure: Ending;
  return new ReadableStream({
    async pull(controller) {
      try {
        const { done, value } = await reader.read();
        if (cancelled) return;
        if (done) return (onEnd(failure), controller.close());
        // An event stream that fails says so in its last event, because its status is sent already.
        // Hono puts the error's message there as it is.
        const [event, data] = errorEventIn(value) ?? [];
        failure = event === undefined
          ? undefined
          : { error: `the stream ended with an error event: ${data}` };
        const shown = event && mask(event, forExit(redaction).inText);
        controller.enqueue(shown === event ? value : new TextEncoder().encode(shown));
      } catch (error) {
        onEnd({ error });
        controller.error(error);
      }
    },
    cancel(reason) {
      cancelled = true;
      const cancelling = reader.cancel(reason); // first, so that a framework hears of it while it is watched
      onEnd({ aborted: true });
      return cancelling;
    },
  }, { highWaterMark: 0 });
}

/** The text of a chunk that is a whole event named `error`, and the first line of its data. */
function errorEventIn(chunk: unknown): RegExpExecArray | null {
  const mayBe = chunk instanceof Uint8Array && chunk[0] === 0x65 && chunk.at(-1) === 0x0a &&
    /^event: ?error/.test(String.fromCharCode(...chunk.subarray(0, 12)));
  return mayBe ? /^event: ?error\r?\ndata: ?(.*)[^]*/.exec(new TextDecoder().decode(chunk)) : null;
}
