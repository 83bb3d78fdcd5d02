// Deno's server. Its `shutdown()` breaks two kinds of request that are in flight: an HTTP/1.1 body
// that is still arriving can no longer be read, and HTTP/2 streams are reset if the client says
// goodbye in turn, as Node's does. So it is called only when those have finished.
import { type Answer, isHttp2, LINGER, type Listener } from "./_listener.ts";

export interface DenoServer {
  addr: { port: number };
  shutdown(): Promise<void>;
}

/** A body up to this size comes with its headers. */
const SMALL = 65_535;

/** @param refuse Answers a request that comes when the server should have stopped accepting. */
export function denoListener(
  server: DenoServer,
  isSecure: boolean,
  answer: Answer,
  refuse: Answer,
): Listener {
  const uploads = new Set<Promise<unknown>>();
  const streams = new Set<Promise<unknown>>();
  let hasServedHttp2 = false;
  let isStopping = false;
  let shutdown: Promise<void> | undefined;
  const shutDown = () => shutdown ??= server.shutdown();

  function answerHttp1(request: Request, info: unknown): Promise<Response> {
    const size = bodySizeOf(request);
    // A request that the shutdown cannot break is served, unless an HTTP/2 feed may hold that off.
    if (isStopping && !shutdown && (size > SMALL || streams.size > 0)) return refuse(request, info);
    const response = answer(request, info);
    if (size > 0) keepUntilSettled(uploads, response);
    return response;
  }

  function answerHttp2(request: Request, info: unknown): Promise<Response> {
    if (isStopping) return refuse(request, info);
    hasServedHttp2 = true;
    const response = answer(request, info).then(inPieces);
    // A function between Deno and the app may pass on only the request.
    keepUntilSettled(streams, (info as { completed?: Promise<void> })?.completed ?? response);
    return response;
  }

  return {
    port: server.addr.port,
    isSecure,
    offers: [],
    answer: (request, info) => (isHttp2(request) ? answerHttp2 : answerHttp1)(request, info),
    async drain() {
      isStopping = true;
      await Promise.allSettled([...uploads, ...streams]);
      // The last piece of a response has been handed over by now, but may not have been sent.
      if (hasServedHttp2) await new Promise((resolve) => setTimeout(resolve, LINGER));
      await shutDown();
    },
    // It cannot be told to hurry: only the process's end does that.
    cut: () => void shutDown(),
  };
}

/** Infinite if the body comes in chunks. */
function bodySizeOf({ method, headers }: Request): number {
  if (method === "GET") return 0;
  return headers.has("transfer-encoding") ? Infinity : Number(headers.get("content-length"));
}

function keepUntilSettled(pending: Set<Promise<unknown>>, work: Promise<unknown>): void {
  const forget = () => pending.delete(work);
  pending.add(work);
  work.then(forget, forget);
}

/** What an HTTP/2 client takes before it must ask for more. */
const PIECE = 65_535;

/**
 * The same response, with a large body handed over a piece at a time. Deno calls a request completed
 * as soon as it holds the whole body, so a stop would not wait for a slow download.
 */
async function inPieces(response: Response): Promise<Response> {
  if (!response.body) return response;
  const reader = response.body.getReader();
  // A body that was made whole gives its bytes and its end at once.
  const reads = [reader.read(), reader.read()];
  let timer;
  const [first, second] = await Promise.race([
    Promise.all(reads).catch(() => []), // the stream below passes the failure on
    new Promise<[]>((resolve) => timer = setTimeout(resolve, 0, [])),
  ]);
  clearTimeout(timer);
  const size = second?.done ? first.value?.length ?? 0 : undefined;
  if (size !== undefined && size <= PIECE) return new Response(first!.value, response);

  let rest: Uint8Array | undefined;
  const body = new ReadableStream<Uint8Array>({
    async pull(controller) {
      if (!rest?.length) rest = (await (reads.shift() ?? reader.read())).value;
      if (!rest) return controller.close();
      controller.enqueue(rest.subarray(0, PIECE));
      rest = rest.subarray(PIECE);
    },
    cancel: (reason) => reader.cancel(reason),
  });
  const paced = new Response(body, response);
  if (size !== undefined) paced.headers.set("content-length", `${size}`);
  return paced;
}
