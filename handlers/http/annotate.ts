import type { NodeRequest, RawOrWrapped } from "../node/types.ts";
import { Exchanges } from "./_exchange.ts";
import { requestLogger } from "./request_logger.ts";

/**
 * Adds fields to a request's closing record. They cannot replace the record's own, but `error` can
 * be given: that is how a framework's error hook reports what it has already answered.
 *
 * If that record is written already, or the request is not one that is being logged, the fields go
 * into a record of their own.
 *
 * @example
 * ```ts
 * import { annotate, wrapFetch } from "@scope/kit/handlers";
 *
 * const handler = wrapFetch((request) => {
 *   annotate(request, { plan: "pro" });
 *   return new Response("ok");
 * });
 * await handler(new Request("http://localhost/")); // INFO: request [… status=200 … plan=pro]
 * ```
 */
export function annotate(request: Request | RawOrWrapped<NodeRequest>, fields: object): void {
  const exchange = Exchanges.get(request);
  if (!exchange || exchange.closed) {
    return requestLogger(request).info("request annotation", fields);
  }
  exchange.annotated = (exchange.annotated ?? exchange.logger.with(OWN_FIELDS)).with(fields);
}

/** A key keeps the place where it first appears, and the record's own come before annotations. */
const OWN_FIELDS = { method: undefined, path: undefined, status: undefined, durationMs: undefined };
