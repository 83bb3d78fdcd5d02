import { log } from "../../log/log.ts";
import type { Logger } from "../../log/types.ts";
import { exchangeOf } from "./_exchange.ts";
import type { NodeRequest, RawOrWrapped } from "./node/types.ts";
import type { WorkerEvent } from "./worker_types.ts";

/**
 * The logger for a request that {@linkcode wrapFetch} or {@linkcode logNodeRequests} is serving, with
 * its `requestId` and `traceId` bound. Under {@linkcode wrapWorker} it also takes a queue's batch or
 * another event. For anything else it is the default `log`, so a handler can be called on its own.
 *
 * @example
 * ```ts
 * import { requestLogger, wrapFetch } from "@scope/kit/handlers";
 *
 * const handler = wrapFetch((request) => {
 *   requestLogger(request).info("loading"); // INFO: loading [requestId=…]
 *   return new Response("ok");
 * });
 * await handler(new Request("http://localhost/"));
 * ```
 */
export function requestLogger(request: Request | RawOrWrapped<NodeRequest> | WorkerEvent): Logger {
  return exchangeOf(request)?.logger ?? log;
}
