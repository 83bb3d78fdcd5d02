import { OBJECT, STRING } from "../../../internal/options.ts";
import { findError } from "../../../internal/record/errors.ts";
import { isoTime } from "../../../internal/time.ts";
import { display } from "../../../internal/values/display.ts";
import { isSevere } from "../../../log/internal.ts";
import type { Fields, Level } from "../../../log/types.ts";
import { jsonForm } from "../../bytes/_json_form.ts";
import { LineStart } from "../../bytes/_line_start.ts";
import type { Encode } from "../../bytes/_writers.ts";
import { openOutput, sinkHandler } from "../../sinks/_sink_handler.ts";
import type { Sink, SinkHandler, SinkOptions } from "../../sinks/sink.ts";
import { stackTraceOf } from "../_errors.ts";
import { limitedTo, writeMember } from "../_json.ts";
import { type ClosingFields, requestIn, sourceIn, splitTrace, without } from "../_known_fields.ts";

/** Options for {@linkcode googleCloudHandler}. */
export interface GoogleCloudOptions extends SinkOptions {
  /** The project's id, which Cloud Trace needs to link a record to its trace. */
  projectId?: string;
  /** The service's name in Error Reporting. */
  service?: string;
  /** The service's version there. */
  version?: string;
  /** Labels for every entry. A record adds its own in the field `logging.googleapis.com/labels`. */
  labels?: Readonly<Record<string, string>>;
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

const LABELS = "logging.googleapis.com/labels";

/** The members of Cloud Logging's `HttpRequest`. */
const REQUEST_MEMBER =
  /^(request(Method|Url|Size)|status|responseSize|userAgent|(remote|server)Ip|referer|latency|cache(Lookup|Hit|ValidatedWithOriginServer|FillBytes)|protocol)$/;

/** An entry may be about 256 KB, with what the agent adds. */
const MAX_LINE_BYTES = 250_000;

/**
 * Writes JSON lines that Google Cloud Logging reads as structured entries: with their severity,
 * trace and source, `wrapFetch`'s closing record as `httpRequest`, and an error's stack for Error
 * Reporting.
 *
 * The record's error is the one under `error` or `err`, also inside a group, and its stack is
 * written as `stack_trace`. You can give a record an `httpRequest` of your own, such as
 * `{ requestMethod: "GET", status: 200 }`. A line is cut at 250,000 bytes.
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
    labels: {
      expected: "an object of strings",
      test: (labels) => OBJECT.test(labels) && Object.values(labels as object).every(STRING.test),
    },
  });
  const { projectId, service, version } = options;
  const common = options.labels && { ...options.labels };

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
    const found = isSevere(level) ? findError(rest) : undefined;
    const stack = found && stackTraceOf(found.error);
    const source = sourceIn(rest);
    const labels = OBJECT.test(rest[LABELS]) ? labelsOf(rest[LABELS] as Fields) : undefined;
    const request = splitRequest(requestIn(message, rest), rest.httpRequest);
    writer.open(form);
    start.write(writer, time, level, name, message);
    if (traceId || source || request || labels || common || stack !== undefined) {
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
        [LABELS]: labels ? { ...common, ...labels } : common,
        "httpRequest": request?.known,
        "stack_trace": stack,
        "serviceContext": stack && service ? { service, version } : undefined,
      });
    }
    writer.fields(
      source || labels || request
        ? {
          ...rest,
          ...source && { source: undefined },
          ...labels && { [LABELS]: undefined },
          ...request && { httpRequest: request.others },
        }
        : rest,
    );
    writer.close();
  };

  return sinkHandler(output, limitedTo(MAX_LINE_BYTES, entry));
}

/** A label's value must be text. */
function labelsOf(labels: Fields): Fields {
  return Object.fromEntries(Object.entries(labels).map(([key, value]) => [key, display(value)]));
}

/**
 * An entry's `httpRequest`: what a closing record says, and over it the user's own field. Members
 * that Cloud Logging does not know are kept apart, because it would not store them there.
 */
function splitRequest(
  closing: ClosingFields | undefined,
  own: unknown,
): { known: Fields; others: unknown } | undefined {
  const known = closing && {
    requestMethod: closing.method,
    requestUrl: closing.path,
    status: closing.status,
    latency: `${(closing.durationMs / 1000).toFixed(6)}s`,
  };
  if (!OBJECT.test(own)) return known && { known, others: own };
  const all = { ...known, ...without(own as Fields, (key) => !REQUEST_MEMBER.test(key)) };
  const others = without(own as Fields, (key) => REQUEST_MEMBER.test(key));
  if (Object.keys(all).length === 0) return undefined;
  return { known: all, others: Object.keys(others).length > 0 ? others : undefined };
}
