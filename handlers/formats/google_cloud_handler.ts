import { STRING } from "../../internal/options/rules.ts";
import { isoTime } from "../../internal/text/iso_time.ts";
import { isSevere } from "../../log/internal.ts";
import type { Level } from "../../log/types.ts";
import { jsonForm } from "../bytes/_json_writer.ts";
import { LineStart } from "../bytes/_line_start.ts";
import type { Encode } from "../bytes/_writers.ts";
import { openOutput, sinkHandler } from "../sinks/_sink_handler.ts";
import type { Sink, SinkHandler, SinkOptions } from "../sinks/sink.ts";
import { isLoggedError, stackTraceOf } from "./_errors.ts";
import { limitedTo, writeMember } from "./_json.ts";
import { sourceIn, splitTrace, without } from "./_known_fields.ts";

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

  const form = jsonForm((key) => OWN.test(key));
  const start = new LineStart<number, Level>(
    (writer, time) => writeMember(writer, "time", isoTime(time)),
    (writer, level, name, message) => {
      writeMember(writer, "severity", SEVERITIES[level]);
      writeMember(writer, "logger", name || undefined);
      writeMember(writer, "message", message);
    },
  );

  const entry: Encode = (writer, { time, level, name, message, fields }) => {
    const { traceId, spanId, traceFlags, rest } = splitTrace(fields);
    const { error, method, path, status, durationMs } = fields;
    const stack = isSevere(level) && isLoggedError(error, "error")
      ? stackTraceOf(error)
      : undefined;
    const source = sourceIn(rest);
    const isRequest = message === "request" && typeof method === "string" &&
      typeof path === "string" &&
      typeof status === "number" && typeof durationMs === "number";
    writer.open(form);
    start.write(writer, time, level, name, message);
    if (traceId || source || isRequest || stack !== undefined) {
      writer.head({
        "logging.googleapis.com/trace": traceId && projectId
          ? `projects/${projectId}/traces/${traceId}`
          : traceId,
        "logging.googleapis.com/spanId": spanId,
        "logging.googleapis.com/trace_sampled": traceFlags === undefined
          ? undefined
          : traceFlags % 2 === 1,
        "logging.googleapis.com/sourceLocation": source &&
          { file: source.file, line: `${source.line}`, function: source.function },
        "httpRequest": isRequest
          ? {
            requestMethod: method,
            requestUrl: path,
            status,
            latency: `${(durationMs / 1000).toFixed(6)}s`,
          }
          : undefined,
        "stack_trace": stack,
        "serviceContext": stack && service ? { service, version } : undefined,
      });
    }
    writer.fields(source ? without(rest, (key) => key === "source") : rest);
    writer.close();
  };

  return sinkHandler(output, limitedTo(MAX_LINE_BYTES, entry));
}
