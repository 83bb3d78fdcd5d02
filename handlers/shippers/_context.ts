// A batch belongs to no request, but the timer that sends it is set inside one, and inherits its
// async context. A tracer would show the batch as a child of that request's span.
import { isWorkerd } from "../_environment.ts";
import { openTelemetry, SPAN } from "../_open_telemetry.ts";

/** Runs `work` with no OpenTelemetry span, and with tracing off, as the SDK's own exporters do. */
export function untraced<T>(work: () => T): T {
  const manager = openTelemetry().context;
  if (typeof manager?.with !== "function") return work();
  const context = manager.active()
    .deleteValue(SPAN)
    .deleteValue(Symbol.for("OpenTelemetry Baggage Key"))
    .setValue(Symbol.for("OpenTelemetry SDK Context Key SUPPRESS_TRACING"), true);
  return manager.with(context, work);
}

type Send = <T>(work: () => Promise<T>) => Promise<T>;

/**
 * Returns what runs work in the async context of this call, for every other tracer and scope. It
 * rests on a promise's callback running in the context in which it was added.
 */
export function inThisContext(): Send {
  // On Workers, a request must do its own I/O.
  if (isWorkerd()) return (work) => work();
  const jobs: (() => void)[] = [];
  let wake: (_?: unknown) => void;
  (function listen() {
    new Promise((resolve) => wake = resolve).then(() => {
      listen();
      for (const job of jobs.splice(0)) job();
    });
  })();
  return (work) =>
    new Promise((resolve) => {
      jobs.push(() => resolve((async () => await work())()));
      wake();
    });
}
