import type { KitError } from "../../../errors/kit_error.ts";
import type { ErrorClass } from "../../../errors/options.ts";
import {
  ambient,
  type CallLogger,
  ID_HEADER,
  runningTimings,
  scopes,
  TRACE,
} from "../../../internal/globals/ambient.ts";
import { registry } from "../../../internal/globals/registry.ts";
import { headerOf } from "../../../internal/http/repeating.ts";
import { requestIdOf } from "../../../internal/http/response.ts";
import { arrayOf, FUNCTION, problemsOf, refuse, withMethods } from "../../../internal/options.ts";
import { roundedMs } from "../../../internal/time.ts";
import { peek } from "../../../internal/values/peek.ts";
import { OutgoingCall } from "./_outgoing_call.ts";

/** A function that is called as `fetch` is. */
export type Fetch = (input: string | URL | Request, init?: RequestInit) => Promise<Response>;

/** Options for {@linkcode clientFetch}. */
export interface ClientFetchOptions {
  /** The classes to throw, where the server has thrown one of them. */
  errors?: readonly ErrorClass<KitError>[];
  /**
   * Gets a `debug` record for each call. The default is `log`, if the program uses it. A request's
   * own logger also gives its ids, where no scope does.
   */
  logger?: { debug(message: string, fields: object): void };
  /**
   * What makes the call: a function, or an object with a `fetch` method, such as a service binding or
   * a Durable Object's stub. The default is the runtime's `fetch`.
   */
  fetch?: Sender["fetch"] | Sender;
}

/**
 * Its method is declared as one, so that a runtime's own types for a request will do.
 *
 * @internal
 */
interface Sender {
  fetch(input: string | URL | Request, init?: RequestInit): Response | PromiseLike<Response>;
}

/**
 * Makes a `fetch` that is the client's half of `wrapFetch`. For a status of 400 or more it
 * throws the error of `fromResponse`. For a lost connection or a timeout it throws a layer over the
 * runtime's error. Both name the call in their message, have the `method` and the `url` without its
 * user and query in their context, and hide any credential that the call has sent. An abort is thrown as it is.
 *
 * Such an error is not retryable if the call is not safe to repeat, and `context.notRetried` then says
 * why. That also holds for the failure of a write's `json()`, `text()` and the like, but not for that
 * of its `body` stream. Deno's own `fetch` sends a write again if a connection that it has used before
 * drops, and `clientFetch` prevents that unless you pass `fetch`. A browser may do so too.
 *
 * A `Request` is copied, so that it can be sent again. One that has come to a server in chunks, or
 * with over 8 MiB, is not, because it would have to be kept in memory.
 *
 * It passes on the `x-request-id`, `traceparent` and `tracestate` of the request that is being served,
 * unless the caller sets them. If OpenTelemetry traces `fetch`, the trace's headers are left to it.
 *
 * The option `fetch` gets the arguments that the runtime's would, so to call a handler in the same
 * process, write `fetch: (input, init) => handler(new Request(input, init))`. It adds no logger to a
 * page's bundle.
 *
 * @example
 * ```ts
 * import { defineError, toResponse } from "@scope/kit/errors";
 * import { clientFetch } from "@scope/kit/client";
 * import { assertRejects } from "@std/assert";
 *
 * const SoldOut = defineError("SoldOut", { message: "{sku} is sold out", status: 409 });
 * const api = clientFetch({ errors: [SoldOut], fetch: () => toResponse(new SoldOut({ sku: "tea" })) });
 * await assertRejects(() => api("http://shop/orders"), SoldOut, "tea is sold out");
 * ```
 *
 * @throws {TypeError} If an option is wrong.
 */
export function clientFetch(options: ClientFetchOptions = {}): Fetch {
  refuse(
    "create client",
    problemsOf(options, {
      errors: arrayOf({ expected: "a class of errors", test: FUNCTION.test }),
      logger: withMethods("debug"),
      fetch: {
        expected: "a function, or an object with fetch()",
        test: (value) => FUNCTION.test(value) || hasFetch(value),
      },
    }),
  );
  const { errors, fetch: sender } = options;
  // The runtime's own is looked up for each call, because tests and tracers replace it.
  const given = hasFetch(sender)
    ? (...args: Parameters<Sender["fetch"]>) => sender.fetch(...args)
    : sender;

  return async (input, init) => {
    const logger = options.logger ?? ambient.log;
    const call = new OutgoingCall(input, init);
    const send = given ?? (call.mustGoOnce ? fetchOnce : fetch);
    const started = performance.now();
    const timings = runningTimings(logger);
    const note = (outcome: { error?: unknown; status?: number }, requestId?: string) => {
      const durationMs = roundedMs(performance.now() - started);
      timings?.addTiming("fetch", durationMs);
      registry().noteCall?.({ ...call.context, status: outcome.status, requestId, durationMs });
      logger?.debug("fetch", { ...call.context, ...outcome, durationMs });
    };
    let response;
    try {
      response = await call.explaining(() => sendWithIds(call, send, logger));
    } catch (error) {
      note({ error });
      throw error;
    }
    note({ status: response.status }, requestIdOf(headerOf(response.headers, "x-request-id")));
    if (response.status < 400) return call.watched(response);
    throw await call.explaining(() => call.failureOf(response, errors));
  };
}

function hasFetch(value: unknown): value is Sender {
  return typeof peek(value, "fetch") === "function";
}

/** Makes a call with the id and the trace of the running request or job, if there is one. */
function sendWithIds(
  call: OutgoingCall,
  send: Sender["fetch"],
  logger: CallLogger | undefined,
): Response | PromiseLike<Response> {
  const around = [logger?.ambientFields, ...scopes()];
  const request = around.find((fields) => requestIdOf(fields?.requestId));
  const trace = around.find((fields) => fields?.[TRACE])?.[TRACE];
  const [input, init] = call.takeArguments();
  if (!request && !trace) return send(input, init);
  const headers = new Headers(call.headers);
  const idHeader = request?.[ID_HEADER] ?? "x-request-id";
  if (request && !headers.has(idHeader)) headers.set(idHeader, request.requestId as string);
  const sendThem = () => send(input, { ...init, headers });
  return trace ? trace(headers, sendThem) : sendThem();
}

// Deno's `fetch` sends a request again by itself if a connection that it has used before drops, even
// a POST that the server has carried out. It cannot if the body is a `Blob`, or the connection new.

// deno-lint-ignore kit/web-standard-only -- no standard option asks for a new connection
declare const Deno: { createHttpClient(options: object): { close(): void } };

/** The runtime's `fetch`, for a call that must not be sent twice, and whose body is no stream. */
async function fetchOnce(
  input: string | URL | Request,
  init?: RequestInit,
): Promise<Response> {
  // deno-lint-ignore kit/web-standard-only -- as above
  const deno = typeof Deno === "undefined" ? undefined : Deno;
  if (!deno || init?.body instanceof Blob || init?.body instanceof FormData) {
    return fetch(input, init);
  }
  const request = new Request(input, init);
  const [body, headers] = [await request.blob(), request.headers];
  if (body.size > 0) return fetch(input, { ...init, headers, body: body.slice() });
  // An empty `Blob` would go in chunks, which some servers refuse.
  const client = deno.createHttpClient({});
  try {
    return await fetch(input, { client, ...init, headers, body: new Uint8Array() } as RequestInit);
  } finally {
    client.close();
  }
}
