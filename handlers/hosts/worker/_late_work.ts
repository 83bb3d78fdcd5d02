// When a Worker's log is flushed. Each flush is a subrequest, and those are limited, so it waits for
// the end of an event, and of the work that the event has left behind. A record may come even later:
// from a body that is still streaming, or from the `waitUntil` that `cloudflare:workers` exports. The
// runtime cancels a shipper's timer as soon as that work ends, so such a record needs a flush of its own.
import { isWorkerd } from "../../_environment.ts";
import { sleep } from "../../../errors/internal.ts";
import { asError } from "../../../errors/to_error.ts";
import { steadyNow } from "../../../internal/time.ts";
import { setHidden } from "../../../internal/values/markers.ts";
import { log } from "../../../log/log.ts";
import type { Handler, Logger } from "../../../log/types.ts";
import { hasMethod, UNWATCHED, waitUntil } from "../../requests/_server_info.ts";
import { shipperHost } from "../../shippers/_known_shippers.ts";
import { wrapper } from "../../wrappers/_wrap.ts";
import { withoutSecrets } from "../_without_secrets.ts";
import { Invocation } from "./_invocation.ts";

/** How long a late record waits for others. It doubles with each flush, up to the second. */
const GATHER_MS = 1000;
const MAX_GATHER_MS = 16_000;

/** The most records of one invocation that are sent in requests of their own, as Sentry's are. */
const MAX_SINGLE_RECORDS = 10;

function keepAliveFor(work: () => Promise<unknown>): void {
  try {
    const ctx = Invocation.latest?.ctx;
    if (hasMethod(ctx, "waitUntil")) waitUntil(ctx, work());
  } catch {
    // No event is running, as in a test's clean-up.
  }
}

/** The same handler, but its shippers send only at a flush, and every record gets one. */
export function flushingByEvent(handler: Handler, flush: () => unknown): Handler {
  let flushDueAt = 0;
  const mayFlush = ({ ctx }: Invocation) => hasMethod(ctx, "waitUntil");
  const isAnyWorking = () => Invocation.running.some(mayFlush);
  shipperHost.willFlush = () => isAnyWorking() || steadyNow() < flushDueAt;
  shipperHost.allowsRequestFor = ({ fields }) => {
    const invocation = Invocation.likely(fields) ?? Invocation.running.at(-1);
    return !invocation ||
      invocation.ids.has(fields.jobId ?? fields.requestId) && "durationMs" in fields ||
      invocation.requests++ < MAX_SINGLE_RECORDS;
  };
  return wrapper([handler], {
    handle(record) {
      const own = Invocation.current(record.fields);
      own?.hear();
      if (!(own ? own.isRunning : isAnyWorking()) && steadyNow() >= flushDueAt) {
        const flushes = (own ?? Invocation.latest ?? { lateFlushes: 0 }).lateFlushes++;
        const wait = Math.min(GATHER_MS * 2 ** flushes, MAX_GATHER_MS);
        flushDueAt = steadyNow() + wait;
        keepAliveFor(() => sleep(wait).then(() => (flushDueAt = 0, flush())));
      }
      return handler.handle(record);
    },
    dropped: () => 0,
  });
}

/** Rejected promises that nobody has handled so far. */
const unhandled = /* @__PURE__ */ new WeakSet<object>();

/** Logs each rejection that nothing handles, and what a listener throws, such as a socket's. */
export function watchUncaught(): void {
  if (typeof addEventListener !== "function") return;
  for (const type of ["unhandledrejection", "rejectionhandled"]) {
    addEventListener(type, onRejection);
  }
  // Elsewhere, as in a test, such an error must end the program.
  if (isWorkerd()) addEventListener("error", onUncaught);
}

function onUncaught(event: Event): void {
  event.preventDefault(); // the runtime would print it, with its secrets
  log.error("uncaught error", asError((event as ErrorEvent).error));
}

function onRejection(event: Event): void {
  const { type, promise, reason } = event as PromiseRejectionEvent;
  if (type === "rejectionhandled") return void unhandled.delete(promise);
  unhandled.add(promise);
  // With an older compatibility date, the event comes before an `await` has had its turn.
  keepAliveFor(async () => {
    await sleep(1);
    if (unhandled.delete(promise)) log.error("unhandled rejection", asError(reason));
  });
}

/**
 * Logs the failure of work that is given to `ctx.waitUntil`, and flushes after the last such work.
 * It replaces the method on that one `ctx`. A stand-in for the whole object would be refused by the
 * runtime's own functions.
 *
 * @param logger Gives the logger for that work's failure.
 */
export function watchBackground(ctx: unknown, logger: () => Logger): void {
  if (!hasMethod(ctx, "waitUntil") || UNWATCHED in ctx || !Object.isExtensible(ctx)) return;
  const waitUntil = ctx.waitUntil.bind(ctx);
  setHidden(ctx, UNWATCHED, waitUntil);
  setHidden(ctx, "waitUntil", (work: unknown) => {
    const invocation = Invocation.for(ctx);
    const endWork = invocation.begin();
    waitUntil(
      Promise.resolve(work).catch((error) => {
        logger().error("background work failed", asError(error));
        throw withoutSecrets(error, logger()); // it fails a queue's batch, and the runtime prints it
      }).finally(() => {
        endWork();
        if (!invocation.isRunning) return Promise.all([logger().flush(), log.flush()]);
      }),
    );
  });
}
