import { ANNOTATE, type CallLogger } from "../../internal/globals/ambient.ts";
import { log } from "../../log/log.ts";
import { exchangeOf } from "./_exchange.ts";
import type { Job } from "./job.ts";
import type { NodeRequest, RawOrWrapped } from "./node/types.ts";
import type { WorkerEvent } from "./worker_types.ts";

/** Options for {@linkcode annotate}. */
export interface AnnotateOptions {
  /**
   * Adds an object to the one that the record has under the same key, at any depth, instead of
   * replacing it. An array is still replaced.
   */
  merge?: boolean;
}

/**
 * Adds fields to the closing record of a request or a job. They cannot replace the record's own, but
 * `error` can be given: that is how a framework's error hook reports what it has already answered.
 *
 * If that record is written already, the fields go into a record of their own. So they do for a
 * request that is not being logged, unless the default `log` is in the scope of one that is.
 *
 * An error hook may return `toResponse(error)` instead of calling this, unless a middleware such as
 * CORS then replaces that response.
 *
 * Hono, Express and Fastify tell the kit which `route` matched. Elsewhere you can annotate `route`,
 * which also hides the path's sensitive parameters.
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
export function annotate(
  request: Request | RawOrWrapped<NodeRequest> | Job | WorkerEvent,
  fields: object,
  options?: AnnotateOptions,
): void {
  const exchange = exchangeOf(request);
  if (exchange) return exchange.annotate(fields, options?.merge);
  const running = (log as CallLogger).ambientFields?.[ANNOTATE];
  if (running) running(fields, options?.merge);
  else log.info("request annotation", fields);
}
