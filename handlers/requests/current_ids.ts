import { ambient, type Ids as ScopeIds, scopes, TRACE } from "../../internal/globals/ambient.ts";
import { log } from "../../log/log.ts";
import { exchangeOf } from "./_exchange.ts";

/** What ties later work to the request or job that caused it. It is plain data, fit for a message. */
export interface Ids {
  /** The request that began it all. */
  requestId?: string;
  /** The job that is running, or the one that began it all. */
  jobId?: string;
  /** The W3C `traceparent` that the request or job came with. */
  traceparent?: string;
  /** The `tracestate` that came with it. */
  tracestate?: string;
}

let hasWarned = false;

/**
 * The ids of the running request or job. Send them with a message, and give them to
 * {@linkcode runJob} where it arrives: one id then finds the records of both. Outside any request or
 * job there are none.
 *
 * It needs a scope, which `setup` gives, and `wrapWorker` where the runtime has `AsyncLocalStorage`.
 * Without one, pass the request, the job or the Worker's event. If you do not, a warning says that
 * the ids are lost.
 *
 * @example
 * ```ts
 * import { currentIds, runJob, wrapFetch } from "@scope/kit/handlers";
 *
 * const queue: { order: number; ids: object }[] = [];
 * const handler = wrapFetch((request) => {
 *   queue.push({ order: 7, ids: currentIds(request) });
 *   return new Response("queued");
 * });
 * await handler(new Request("http://localhost/"));
 * // This job's records have that request's `requestId`.
 * await runJob("charge", (job) => job.log.info("charging"), { ids: queue[0].ids });
 * ```
 */
export function currentIds(owner?: object): Ids {
  const around: (ScopeIds | undefined)[] = [owner && exchangeOf(owner)?.scope, ...scopes()];
  const first = (key: "requestId" | "jobId" | "parentJobId") =>
    around.map((ids) => ids?.[key]).find((id) => typeof id === "string");
  const [requestId, jobId] = [first("requestId"), first("parentJobId") ?? first("jobId")];
  if ((requestId ?? jobId) === undefined && ambient.hasUnscoped && !hasWarned) {
    hasWarned = true;
    log.warn("ids are not passed on, because no AsyncLocalStorage holds them", {
      help: "A Worker needs the flag nodejs_als, and any other program a call of setup. Or pass " +
        "the request or the job to currentIds and withIds.",
    });
  }
  return {
    ...requestId && { requestId },
    ...jobId && { jobId },
    ...around.map((ids) => ids?.[TRACE]?.given).find(Boolean),
  };
}
