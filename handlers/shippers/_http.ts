// Sends batches with `fetch`, for every HTTP protocol.
import { fullMessage } from "../../errors/chain/full_message.ts";
import { within } from "../../errors/internal.ts";
import { parseRetryAfter, readBody } from "../../internal/http/response.ts";
import { BOOLEAN, FUNCTION, refuse, type Rule } from "../../internal/options/rules.ts";
import { mask } from "../../internal/secrets/mask.ts";
import { squish } from "../../txt/cleaning/squish.ts";
import { ellipsize } from "../../txt/slicing/ellipsize.ts";
import { type Endpoint, endpointOf } from "./_endpoint.ts";
import { isPage } from "./_page.ts";
import { problemsOfShipper, shipper } from "./_shipper.ts";
import { type Item, type Receipt, refusal, TOO_LARGE, type Transport } from "./_transport.ts";
import type { HttpShipperOptions, Shipper } from "./options.ts";

export interface Protocol<Data> extends Pick<Transport<Data>, "encode"> {
  contentType: string;
  /** Bytes are not copied, so they must be the body's own. */
  body(batch: Item<Data>[]): string | Uint8Array;
  /** Whether a status that is no success may be retried. A lost connection always is. */
  retries(status: number): boolean;
  /** Whether a batch that gets 413 is sent again in halves. */
  splits: boolean;
  /** Sees every answer first. It may throw, for one that only looks like a success. */
  read?(response: Response, text: string): Receipt | undefined;
}

/** What a page's requests may have under way together, if they are to outlive it. */
const KEEPALIVE_BYTES = 64 * 1024;
let keepaliveBytes = 0;

/** Checks an HTTP shipper's options. `rules` are for its own, and `problems` were found already. */
export function checkHttp(
  name: string,
  options: HttpShipperOptions & { url?: unknown; dsn?: unknown },
  rules: Record<string, Rule>,
  problems: string[] = [],
): Endpoint {
  const unquoted: Rule = ["", () => true]; // `endpointOf` checks these without showing them
  const key = "dsn" in rules ? "dsn" : "url";
  const endpoint = endpointOf(key, options?.[key], options?.headers, problems);
  refuse(`create ${name} handler`, [
    ...problems,
    ...typeof options === "string"
      ? [`options must be an object, such as { ${key} }`]
      : problemsOfShipper(options, {
        ...rules,
        [key]: unquoted,
        headers: unquoted,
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
  const { gzip, timeout = 5000 } = options;
  let outliving = false;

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
    if (compressed) headers.set("content-encoding", "gzip");
    // Following a redirect could turn the POST into a GET, whose 200 would pass for a delivery.
    const init: RequestInit = { method: "POST", headers, body, signal, redirect: "manual" };
    if (keepalive) init.keepalive = true;
    const reserved = keepalive ? body.length : 0;
    keepaliveBytes += reserved;
    try {
      const response = await (options.fetch ?? fetch)(url.href, init).catch((error) => {
        throw refusal(fullMessage(error), true);
      });
      return judge(response, await textOf(response, Math.min(1000, timeout / 2 || 1000)));
    } finally {
      keepaliveBytes -= reserved;
    }
  }

  function judge(response: Response, text: string): Receipt | undefined {
    const { status, headers, ok } = response;
    const receipt = protocol.read?.(response, text);
    if (ok) return receipt;
    const excerpt = ellipsize(squish(mask(text, findSecrets, 2000)), 300);
    throw refusal(`status ${status}${excerpt && ": "}${excerpt}`, protocol.retries(status), {
      code: status === 413 && protocol.splits ? TOO_LARGE : undefined,
      retryAfter: parseRetryAfter(headers.get("retry-after")),
    });
  }

  return shipper<Data>({
    name: url.origin,
    encode: protocol.encode,
    findSecrets,
    outlivesPage: () => outliving,
    prepare(batch) {
      let body = bodyOf(batch);
      let compressed = false;
      return async ({ attempt, signal }) => {
        if (gzip && !compressed) [body, compressed] = [await compress(body), true];
        // Half the budget is left for the last batch. A browser's refusal looks like a lost
        // connection, so a retry does without.
        outliving = isPage() && attempt === 1 &&
          keepaliveBytes + body.length <= KEEPALIVE_BYTES / 2;
        try {
          return await post(body, compressed, outliving, signal);
        } finally {
          outliving = false;
        }
      };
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
async function textOf(response: Response, timeout: number): Promise<string> {
  const stop = new AbortController();
  const timer = setTimeout(() => stop.abort(), timeout);
  const { text } = await readBody(response, stop.signal);
  clearTimeout(timer);
  return text;
}

async function compress(body: Uint8Array<ArrayBuffer>): Promise<Uint8Array<ArrayBuffer>> {
  const stream = new Response(body).body!.pipeThrough(new CompressionStream("gzip"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}
