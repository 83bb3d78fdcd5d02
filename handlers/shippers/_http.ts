// Sends batches with `fetch`, for every HTTP protocol.
import { fullMessage } from "../../errors/chain/full_message.ts";
import type { Attempt } from "../../errors/flow/retry_options.ts";
import { within } from "../../errors/internal.ts";
import { parseRetryAfter, readBody } from "../../internal/http/response.ts";
import { BOOLEAN, FUNCTION, refuse, type Rule, UNCHECKED } from "../../internal/options.ts";
import { mask } from "../../internal/secrets/mask.ts";
import { squish } from "../../txt/cleaning/squish.ts";
import { ellipsize } from "../../txt/slicing/ellipsize.ts";
import { type Endpoint, endpointOf } from "./_endpoint.ts";
import { isPage } from "./_page.ts";
import { problemsOfShipper, shipper } from "./_shipper.ts";
import {
  BAD_CONTENT,
  BAD_RECORD,
  type Item,
  type Receipt,
  sendFailure,
  TOO_LARGE,
  TOO_SLOW,
  type Transport,
} from "./_transport.ts";
import { DEFAULT_TIMEOUT, type HttpShipperOptions, type Shipper } from "./options.ts";

/** An answer's body. */
export interface Reply {
  text: string;
  chunks: Uint8Array[];
}

type Passed =
  | "takes"
  | "stamp"
  | "encode"
  | "concurrency"
  | "isOneByOne"
  | "mayLimitCount"
  | "warnings";

export interface Protocol<Data> extends Pick<Transport<Data>, Passed> {
  contentType: string;
  /** Bytes are not copied, so they must be the body's own. */
  body(batch: Item<Data>[]): string | Uint8Array;
  /** Whether a status that is no success may be retried. A lost connection always is. */
  retries(status: number): boolean;
  /** Whether the server stores nothing of a batch that it answers with 400. */
  isAtomic?: boolean;
  /** The code of a status that means something else in this protocol than in {@linkcode CODES}. */
  codeOf?(status: number): string | undefined;
  /** Whether a success may be a web page. Otherwise that is a login form, or the wrong server. */
  mayBePage?: boolean;
  /**
   * Sees every answer first. It may throw, for one that only looks like a success. For a failure,
   * its `warning` is quoted in place of the body.
   */
  read?(response: Response, reply: Reply): Receipt | undefined;
}

/** The statuses that are about one batch. Any other would meet every batch. */
const CODES: Record<number, string | undefined> = {
  400: BAD_CONTENT,
  408: TOO_SLOW,
  409: BAD_CONTENT,
  413: TOO_LARGE,
  422: BAD_CONTENT,
};

const USER_AGENT = "scope-kit/1 (JavaScript)";

declare const navigator: { userAgent?: string } | undefined;

/** A browser has a user agent of its own, and would ask the server's leave to send another. */
function isBrowser(): boolean {
  return typeof navigator !== "undefined" && /^Mozilla\//.test(navigator?.userAgent ?? "");
}

/** What a page's requests may have under way together, if they are to outlive it. */
const KEEPALIVE_BYTES = 64 * 1024;
let keepaliveBytes = 0;

/** Checks an HTTP shipper's options. `rules` are for its own, and `problems` were found already. */
export function checkHttp(
  name: string,
  options: HttpShipperOptions & { url?: unknown; dsn?: unknown; endpoint?: unknown },
  rules: Record<string, Rule>,
  problems: string[] = [],
  key: "url" | "dsn" | "endpoint" = "url",
): Endpoint {
  const endpoint = endpointOf(key, options?.[key], options?.headers, problems);
  refuse(`create ${name} handler`, [
    ...problems,
    ...typeof options === "string"
      ? [`options must be an object, such as { ${key} }`]
      : problemsOfShipper(options, {
        ...rules,
        // `endpointOf` checks these two without showing them.
        [key]: UNCHECKED,
        headers: UNCHECKED,
        gzip: BOOLEAN,
        fetch: FUNCTION,
      }),
  ]);
  return endpoint;
}

export function httpShipper<Data>(
  endpoint: Endpoint,
  protocol: Protocol<Data>,
  options: HttpShipperOptions,
): Shipper {
  const { url, findSecrets } = endpoint;
  const { gzip, timeout = DEFAULT_TIMEOUT } = options;

  function bodyOf(batch: Item<Data>[]): Uint8Array<ArrayBuffer> {
    const body = protocol.body(batch);
    return typeof body === "string"
      ? new TextEncoder().encode(body)
      : body as Uint8Array<ArrayBuffer>;
  }

  /** Calls `fetch` before it returns. */
  async function post(
    body: Uint8Array<ArrayBuffer>,
    compressed: boolean,
    keepalive: boolean,
    signal: AbortSignal,
  ) {
    const headers = new Headers(endpoint.headers);
    if (!headers.has("content-type")) headers.set("content-type", protocol.contentType);
    if (!headers.has("user-agent") && !isBrowser()) headers.set("user-agent", USER_AGENT);
    if (compressed) headers.set("content-encoding", "gzip");
    // Following a redirect could turn the POST into a GET, whose 200 would pass for a delivery.
    const init: RequestInit = { method: "POST", headers, body, signal, redirect: "manual" };
    if (keepalive) init.keepalive = true;
    const reserved = keepalive ? body.length : 0;
    const answer = (options.fetch ?? fetch)(url.href, init);
    // Only now, because Firefox may stop a closing page's script at any point.
    keepaliveBytes += reserved;
    try {
      const response = await answer.catch((error) => {
        throw sendFailure(fullMessage(error), true);
      });
      return judge(response, await replyOf(response, Math.min(1000, timeout / 2 || 1000)));
    } finally {
      keepaliveBytes -= reserved;
    }
  }

  /**
   * Whether to look for the bad records in a refused batch. Some may then arrive twice, if the server
   * stored them the first time. With a spool that is the lesser harm: a server that refuses every
   * batch would otherwise empty it.
   */
  function maySplit(status: number): boolean {
    return options.spool ? status === 400 || status === 422 : status === 400 && !!protocol.isAtomic;
  }

  function judge(response: Response, reply: Reply): Receipt | undefined {
    const { status, headers, ok } = response;
    if (ok && !protocol.mayBePage && isHtml(headers, reply.text)) {
      throw sendFailure(`status ${status} with an HTML page, which no collector sends`, false);
    }
    const receipt = protocol.read?.(response, reply);
    if (ok) return receipt;
    const excerpt = ellipsize(squish(mask(receipt?.warning ?? reply.text, findSecrets, 2000)), 300);
    throw sendFailure(`status ${status}${excerpt && ": "}${excerpt}`, protocol.retries(status), {
      code: maySplit(status) ? BAD_RECORD : protocol.codeOf?.(status) ?? CODES[status],
      retryAfter: parseRetryAfter(headers.get("retry-after")),
    });
  }

  return shipper<Data>({
    ...protocol,
    name: url.origin,
    findSecrets,
    prepare(batch) {
      const body = bodyOf(batch);
      let keepalive = false;
      async function send({ attempt, signal }: Attempt) {
        const sent = gzip ? await compress(body) : body;
        // Half the budget is left for the last batch. A browser's refusal looks like a lost
        // connection, so a retry does without.
        keepalive = isPage() && attempt === 1 &&
          keepaliveBytes + sent.length <= KEEPALIVE_BYTES / 2;
        return await post(sent, !!gzip, keepalive, signal);
      }
      return { bytes: body.length, send, outlivesPage: () => keepalive };
    },
    beacon(batch) {
      // Not compressed, because that would have to be awaited.
      for (let count = batch.length; count > 0; count = Math.floor(count * 0.8)) {
        let body;
        try {
          body = bodyOf(batch.slice(0, count));
        } catch (error) {
          return { count, sent: Promise.reject(error) };
        }
        if (keepaliveBytes + body.length > KEEPALIVE_BYTES) continue;
        if (count > 1 && body.length > (options.batchBytes ?? Infinity)) continue;
        return {
          count,
          sent: within(
            { timeout, what: "the request" },
            (signal) => post(body, false, true, signal),
          ),
        };
      }
      return undefined;
    },
  }, options);
}

/**
 * A body that stalls is cancelled: its status is known, and a timeout would send the batch twice.
 */
async function replyOf(response: Response, timeout: number): Promise<Reply> {
  if (!response.body) return { text: "", chunks: [] };
  const stop = new AbortController();
  const timer = setTimeout(() => stop.abort(), timeout);
  const reply = await readBody(response, stop.signal);
  clearTimeout(timer);
  return reply;
}

/** The type alone does not tell, because some frameworks call any text HTML. */
function isHtml(headers: Headers, text: string): boolean {
  return /^\s*<(!doctype|html|head|body)\b/i.test(text) ||
    /html/i.test(headers.get("content-type") ?? "") && /<[a-z!]/i.test(text);
}

async function compress(body: Uint8Array<ArrayBuffer>): Promise<Uint8Array<ArrayBuffer>> {
  const stream = new Response(body).body!.pipeThrough(new CompressionStream("gzip"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}
