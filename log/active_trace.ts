import { check, withMethods } from "../internal/options.ts";
import type { Fields } from "./types.ts";

/** The part of OpenTelemetry's `trace` that {@linkcode activeTrace} uses. */
export interface TraceApi {
  /** The span that is running, if any. */
  getActiveSpan():
    | { spanContext(): { traceId: string; spanId: string; traceFlags: number } }
    | undefined;
}

/**
 * Makes a function for `extract` that gives the `traceId`, `spanId` and `traceFlags` of the active
 * OpenTelemetry span. Pass it `trace` from `@opentelemetry/api`.
 *
 * @example
 * ```ts
 * import { activeTrace, createLogger } from "@scope/kit/log";
 *
 * const trace = { getActiveSpan: () => undefined }; // import { trace } from "@opentelemetry/api";
 * createLogger({ extract: [activeTrace(trace)] }).info("outside any span");
 * ```
 */
export function activeTrace(trace: TraceApi): () => Fields | undefined {
  check("follow traces", "the argument", withMethods("getActiveSpan"), trace);
  return () => {
    const { traceId = "", spanId, traceFlags } = trace.getActiveSpan()?.spanContext() ?? {};
    // Without an SDK, spans have ids that are all zeros.
    return /[^0]/.test(traceId) ? { traceId, spanId, traceFlags } : undefined;
  };
}
