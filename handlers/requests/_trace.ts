// W3C's trace context: reading it, and passing it on so that the next service gets it just once.
import type { Trace } from "../../internal/globals/ambient.ts";
import { isTracedByDeno, openTelemetry, SPAN } from "../_open_telemetry.ts";

/** What W3C asks every service to pass on of a `tracestate`. */
const MAX_STATE = 512;

/** A valid `traceparent`, as version 00. A later version may have more parts, which are dropped. */
export function traceparentOf(header: unknown): string | undefined {
  const [, version, ids, flags, tail] =
    /^(?!ff)([\da-f]{2})-((?!0{32})[\da-f]{32}-(?!0{16})[\da-f]{16})-([\da-f]{2})(-|$)/
      .exec(typeof header === "string" ? header : "") ?? [];
  if (!version || version === "00" && tail) return undefined;
  // Of its flags, only "sampled" and "random" are known.
  return `00-${ids}-${version === "00" ? flags : `0${parseInt(flags, 16) & 3}`}`;
}

/** The valid members of a `tracestate`. Where they do not fit, the longest go first, then the last. */
function tracestateOf(header: unknown): string {
  let members = (typeof header === "string" ? header : "").split(",").map((one) => one.trim())
    .filter((one) => /^[a-z\d][a-z\d_*/@-]{0,255}=[ -<>-~]{1,256}$/.test(one)).slice(0, 32);
  if (members.join().length > MAX_STATE) members = members.filter((one) => one.length <= 128);
  while (members.join().length > MAX_STATE) members.pop();
  return members.join();
}

/** What passes on the trace that a request or a job came with, or else that of a running span. */
export function traceOf(traceparent?: string, tracestate?: unknown): Trace {
  const state = traceparent && tracestateOf(tracestate);
  const trace: Trace = (headers, send) => {
    const isCallers = headers.has("traceparent");
    if (traceparent && !isCallers) {
      headers.set("traceparent", traceparent);
      if (state && !headers.has("tracestate")) headers.set("tracestate", state);
    }
    const { context: manager, propagation } = openTelemetry();
    if (!manager || !propagation) return send();

    let context = manager.active();
    if (!context.getValue(SPAN)) {
      context = propagation.extract(context, headers, {
        get: (_, name) => headers.get(name) ?? undefined,
        keys: () => [],
      });
    }
    const isTraced = fetchIsTraced();
    propagation.inject(context, headers, {
      set(_, name, value) {
        if (name !== "traceparent" && name !== "tracestate") return;
        if (isTraced) headers.delete(name);
        else if (!isCallers) headers.set(name, value);
      },
    });
    return manager.with(context, send);
  };
  const given = traceparent ? { traceparent, ...state && { tracestate: state } } : undefined;
  return Object.assign(trace, { given });
}

/**
 * Whether a tracer stands inside the runtime's `fetch`: Deno's own, or one that listens to undici in
 * Node. Those two append their headers to any that are there. Others wrap `fetch`, and replace them.
 */
function fetchIsTraced(): boolean {
  // deno-lint-ignore kit/web-standard-only -- only the runtime can tell, and no caller knows to ask
  const { Deno: deno, process: node } = globalThis as {
    Deno?: unknown;
    process?: { getBuiltinModule?(name: string): { hasSubscribers(name: string): boolean } };
  };
  return deno
    ? isTracedByDeno()
    : !!node?.getBuiltinModule?.("node:diagnostics_channel")?.hasSubscribers(
      "undici:request:create",
    );
}
