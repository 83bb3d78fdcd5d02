// What happens when no event is left to flush the log: a record from a body that is still streaming,
// or from the `waitUntil` that `cloudflare:workers` exports. The runtime cancels a shipper's timer as
// soon as that work ends, so the record would wait for the next event, which may never come.
import { sleep } from "../../../errors/internal.ts";
import { asError } from "../../../errors/to_error.ts";
import { steadyNow } from "../../../internal/time.ts";
import { setHidden } from "../../../internal/values/markers.ts";
import { log } from "../../../log/log.ts";
import type { Handler, Logger } from "../../../log/types.ts";
import { hasMethod, UNWATCHED, waitUntil } from "../../requests/_server_info.ts";
import { wrapper } from "../../wrappers/_wrap.ts";
import { withoutSecrets } from "../_without_secrets.ts";

/** How long such a record waits for others. Each flush is a subrequest, and those are limited. */
const GATHER_MS = 1000;

/** The runtime cancels an event whose client has left, and its end is then never told. */
const LONGEST_EVENT_MS = 30_000;

/** The events of this isolate. Any one's `ctx` will do: `waitUntil` extends whichever is running. */
const events = { lastContext: undefined as unknown, lastStart: 0, running: 0 };

/** Says that some work has begun which ends with a flush. Call the result when it has. */
export function beginWork(ctx: unknown): () => void {
  if (!hasMethod(ctx, "waitUntil")) return () => {};
  events.running = isWorking() ? events.running + 1 : 1;
  [events.lastContext, events.lastStart] = [ctx, steadyNow()];
  return () => void (events.running = Math.max(0, events.running - 1));
}

function isWorking(): boolean {
  return events.running > 0 && steadyNow() - events.lastStart < LONGEST_EVENT_MS;
}

function keepAliveFor(work: () => Promise<unknown>): void {
  try {
    if (events.lastContext) waitUntil(events.lastContext, work());
  } catch {
    // No event is running, as in a test's clean-up.
  }
}

/** The same handler, but a record that no running work will flush gets a flush of its own. */
export function flushingLateRecords(handler: Handler, flush: () => unknown): Handler {
  let flushDueAt = 0;
  return wrapper([handler], {
    handle(record) {
      if (!isWorking() && steadyNow() >= flushDueAt) {
        flushDueAt = steadyNow() + GATHER_MS;
        keepAliveFor(() => sleep(GATHER_MS).then(() => (flushDueAt = 0, flush())));
      }
      return handler.handle(record);
    },
    dropped: () => 0,
  });
}

/** Rejected promises that nobody has handled so far. */
const unhandled = /* @__PURE__ */ new WeakSet<object>();

/** Logs each rejection that nothing handles, of which the runtime itself logs nothing. */
export function watchRejections(): void {
  if (typeof addEventListener !== "function") return;
  for (const type of ["unhandledrejection", "rejectionhandled"]) {
    addEventListener(type, onRejection);
  }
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

// Work that a handler gives to `ctx.waitUntil`. The runtime stops the Worker as soon as that has
// settled, so its records need a flush of their own.

/**
 * Replaces the method on that one `ctx`. A stand-in for the whole object would be refused by the
 * runtime's own functions.
 *
 * @param logger Gives the logger for that work's failure.
 */
export function watchBackground(ctx: unknown, logger: () => Logger): void {
  if (!hasMethod(ctx, "waitUntil") || UNWATCHED in ctx || !Object.isExtensible(ctx)) return;
  const waitUntil = ctx.waitUntil.bind(ctx);
  setHidden(ctx, UNWATCHED, waitUntil);
  setHidden(ctx, "waitUntil", (work: unknown) => {
    const endWork = beginWork(ctx);
    waitUntil(
      Promise.resolve(work).catch((error) => {
        logger().error("background work failed", asError(error));
        throw withoutSecrets(error, logger()); // it fails a queue's batch, and the runtime prints it
      }).finally(() => (endWork(), Promise.all([logger().flush(), log.flush()]))),
    );
  });
}
