// One call of a `clientFetch`: what it sends, whether it may be made again, and what its failure says.
import { chain } from "../../../errors/chain/chain.ts";
import { isTimeout } from "../../../errors/chain/is_timeout.ts";
import { addContext, neverConnected, retryVerdictOf, within } from "../../../errors/internal.ts";
import type { KitError } from "../../../errors/kit_error.ts";
import type { ErrorClass } from "../../../errors/options.ts";
import { readFailure } from "../../../errors/wire/read_failure.ts";
import { wrap } from "../../../errors/wrap.ts";
import { ambient } from "../../../internal/globals/ambient.ts";
import {
  headerOf,
  isStreamedBody,
  isTurnedAway,
  isUnsafeCall,
  withObstacle,
} from "../../../internal/http/repeating.ts";
import { isObject } from "../../../internal/options.ts";
import { LOOKAHEAD } from "../../../internal/secrets/mask.ts";
import { setHidden } from "../../../internal/values/markers.ts";
import { peek } from "../../../internal/values/peek.ts";
import { hideUrlIn, hidingSent, shownUrl } from "./_sent_secrets.ts";

type Input = string | URL | Request;

/** The largest body of a forwarded request that is kept for another attempt. */
const MAX_KEPT_BYTES = 8 * 1024 * 1024;

const READERS = ["json", "text", "arrayBuffer", "bytes", "blob", "formData"] as const;

/** A generator that has been sent looks like an empty one, and `fetch` would send that. */
const sentStreams = /* @__PURE__ */ new WeakSet<object>();

export class OutgoingCall {
  /** For errors and records. */
  readonly context: { method: string; url: string };
  readonly headers: RequestInit["headers"];
  readonly #input: Input;
  readonly #init: RequestInit | undefined;
  readonly #url: string;
  /** The argument that the body comes from, if that is a request. */
  readonly #holder: Request | undefined;
  readonly #isUnsafe: boolean;
  readonly #isStreamed: boolean;
  readonly #signals: (AbortSignal | undefined)[];

  constructor(input: Input, init: RequestInit | undefined) {
    const request = isRequest(input) ? input : undefined;
    const method = (init?.method ?? request?.method ?? "GET").toUpperCase();
    [this.#input, this.#init, this.#url] = [input, init, request?.url ?? `${input}`];
    this.context = { method, url: shownUrl(this.#url) };
    const headers = this.headers = init?.headers ?? request?.headers;
    this.#isUnsafe = isUnsafeCall({ method, headers });

    const holder = isRequest(init) ? init : (init?.body ?? null) === null ? request : undefined;
    this.#holder = /^(GET|HEAD)$/.test(method) ? undefined : holder;
    this.#isStreamed = this.#holder
      ? headerOf(holder!.headers, "transfer-encoding") !== undefined ||
        Number(headerOf(holder!.headers, "content-length")) > MAX_KEPT_BYTES
      : isStreamedBody(init?.body);
    // If an attempt's time runs out, such a call must say at once that it is not to be repeated.
    this.#signals = this.#isUnsafe || this.#isStreamed
      ? [init?.signal ?? request?.signal, ambient.attempt]
      : [];
  }

  /** Whether the runtime could send it twice, and must not. */
  get mustGoOnce(): boolean {
    return this.#isUnsafe && !this.#isStreamed;
  }

  /** The arguments for `fetch`. Where it would use one up, it gets a copy. */
  takeArguments(): [Input, RequestInit | undefined] {
    const [input, init, holder] = [this.#input, this.#init, this.#holder];
    try {
      new Headers(this.headers);
    } catch {
      // The runtime's own error quotes the value, which may be a token.
      throw new TypeError(
        "a header has a character that HTTP does not allow, such as a line break",
      );
    }
    const copy = holder && !this.#isStreamed && !holder.bodyUsed ? holder.clone() : holder;
    // A request as the second argument has no own members to copy.
    if (isRequest(init)) return [new Request(input, copy ?? init), { signal: init.signal }];
    // In Node, a copy stops following the signal once the garbage collector has run.
    if (copy) return [copy, { signal: holder!.signal, ...init }];
    if (this.#isStreamed) {
      const body = init!.body as object;
      if (sentStreams.has(body)) {
        throw new TypeError("its body is a stream that has been sent already");
      }
      sentStreams.add(body);
    }
    return [input, init];
  }

  /** Runs a part of the call, and names the call in a failure of the connection or of time. */
  async explaining<T>(work: () => T | PromiseLike<T>): Promise<T> {
    const signals = this.#signals.filter((signal) => signal?.aborted === false);
    try {
      return await (signals.length > 0 ? within({ signals }, work) : work());
    } catch (error) {
      const layers = chain(error);
      const mayPass = retryVerdictOf(layers);
      // An abort, a framework's signal, or what a handler in the same program has thrown on purpose.
      const isOthers = mayPass ? retryVerdictOf(layers, true) : peek(error, "name") !== "TypeError";
      if (isOthers) throw error;
      hideUrlIn(error, this.#url);
      const notRetried = mayPass ? this.#obstacle(layers.some(neverConnected)) : undefined;
      const what = `${this.#name} ${isTimeout(error) ? "timed out" : "failed"}`;
      const explained = wrap(error, withObstacle(what, notRetried), {
        context: { ...this.context, ...notRetried && { notRetried } },
        retryable: notRetried ? false : undefined,
      });
      if (notRetried && isObject(error)) ambient.interrupted.set(error, explained);
      throw explained;
    }
  }

  /** A success. The work is done by then, even if its body is cut short. */
  watched(response: Response): Response {
    for (
      const name of (this.#isUnsafe || this.#isStreamed) && Object.isExtensible(response)
        ? READERS
        : []
    ) {
      const read = peek(response, name) as (() => Promise<unknown>) | undefined;
      if (read) setHidden(response, name, () => this.explaining(() => read.call(response)));
    }
    return response;
  }

  async failureOf(
    response: Response,
    classes?: readonly ErrorClass<KitError>[],
  ): Promise<KitError> {
    const holder = this.#holder;
    // As a blob, because a request in Firefox has no `body`.
    const body = holder && !this.#isStreamed && !holder.bodyUsed
      ? await holder.clone().blob().then((blob) => blob.slice(0, LOOKAHEAD).text(), () => "")
      : this.#init?.body;
    const error = await readFailure(response, classes, {
      name: this.#name,
      masked: hidingSent(this.#url, new Headers(this.headers), body),
      // After a redirect, it is not the first server that answers.
      obstacle: (says, status) =>
        this.#obstacle(!response.redirected && (says ?? isTurnedAway(status))),
    });
    return addContext(error, this.context);
  }

  get #name(): string {
    return `${this.context.method} ${this.context.url}`;
  }

  #obstacle(wasNotBegun: boolean): string | undefined {
    if (this.#isStreamed) return "its body is a stream, which can be sent only once";
    return this.#isUnsafe && !wasNotBegun
      ? "its outcome is unknown, and it has no Idempotency-Key"
      : undefined;
  }
}

/** Known by its shape, because a polyfill or a framework may have a class of its own. */
function isRequest(value: unknown): value is Request {
  return typeof peek(value, "url") === "string" && typeof peek(value, "clone") === "function";
}
