import { STRING } from "../../internal/options/rules.ts";
import { isSevere } from "../../log/_levels.ts";
import { pairsBeside } from "../../log/encoding/_reserved.ts";
import type { Level, LogRecord } from "../../log/types.ts";
import { openOutput, sinkHandler } from "../sinks/_sink_handler.ts";
import type { Sink, SinkHandler, SinkOptions } from "../sinks/sink.ts";
import { isLoggedError, stackTraceOf } from "./_errors.ts";
import { encodeWithin, jsonObject } from "./_json.ts";
import { splitTrace, takeSource } from "./_known_fields.ts";

/** Options for {@linkcode googleCloudHandler}. */
export interface GoogleCloudOptions extends SinkOptions {
  /** The project's id, which Cloud Trace needs to link a record to its trace. */
  projectId?: string;
  /** The service's name in Error Reporting. */
  service?: string;
  /** The service's version there. */
  version?: string;
}

const SEVERITIES: Record<Level, string> = {
  trace: "DEBUG",
  debug: "DEBUG",
  verbose: "DEBUG",
  info: "INFO",
  warn: "WARNING",
  error: "ERROR",
  critical: "CRITICAL",
  fatal: "ALERT",
};

const GOOGLE = "logging.googleapis.com/";

/** The keys that Cloud Logging or Error Reporting would act on. */
const OWN =
  /^(severity|message|log|logger|time|timestamp(Seconds|Nanos)?|httpRequest|stack_trace|exception|serviceContext|@type)$|^logging\.googleapis\.com\//;

/** An entry may be about 256 KB, with what the agent adds. */
const MAX_LINE_BYTES = 250_000;

/**
 * Writes JSON lines that Google Cloud Logging reads as structured entries: with their severity,
 * trace and source, `wrapFetch`'s closing record as `httpRequest`, and an error's stack for Error
 * Reporting.
 *
 * @example
 * ```ts
 * import { googleCloudHandler } from "@scope/kit/handlers";
 * import { createLogger } from "@scope/kit/log";
 *
 * createLogger({ handler: googleCloudHandler(Deno.stdout, { projectId: "shop" }) }).warn("slow");
 * // {"time":"2026-01-02T03:04:05.678Z","severity":"WARNING","message":"slow"}
 * ```
 */
export function googleCloudHandler(sink?: Sink, options: GoogleCloudOptions = {}): SinkHandler {
  const output = openOutput("Google Cloud", sink, options, {
    projectId: STRING,
    service: STRING,
    version: STRING,
  });
  const { projectId, service, version } = options;

  function entry({ time, level, name, message, fields }: LogRecord): string {
    const { traceId, spanId, traceFlags, rest } = splitTrace(fields);
    const { error, method, path, status, durationMs } = fields;
    const stack = isSevere(level) && isLoggedError(error, "error")
      ? stackTraceOf(error)
      : undefined;
    const source = takeSource(rest);
    const isRequest = message === "request" && typeof method === "string" &&
      typeof path === "string" &&
      typeof status === "number" && typeof durationMs === "number";
    return jsonObject([
      ["time", new Date(time).toISOString()],
      ["severity", SEVERITIES[level]],
      ["logger", name || undefined],
      ["message", message],
      [
        GOOGLE + "trace",
        traceId && projectId ? `projects/${projectId}/traces/${traceId}` : traceId,
      ],
      [GOOGLE + "spanId", spanId],
      [GOOGLE + "trace_sampled", traceFlags === undefined ? undefined : traceFlags % 2 === 1],
      [
        GOOGLE + "sourceLocation",
        source && { file: source.file, line: `${source.line}`, function: source.function },
      ],
      [
        "httpRequest",
        isRequest
          ? {
            requestMethod: method,
            requestUrl: path,
            status,
            latency: `${(durationMs / 1000).toFixed(6)}s`,
          }
          : undefined,
      ],
      ["stack_trace", stack],
      ["serviceContext", stack && service ? { service, version } : undefined],
      ...pairsBeside(rest, (key) => OWN.test(key)),
    ]);
  }

  return sinkHandler(
    output,
    (record) => output.writeText(encodeWithin(MAX_LINE_BYTES, record, entry), record.level),
  );
}
