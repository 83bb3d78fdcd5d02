import { STRING } from "../../internal/options/rules.ts";
import { pairsBeside } from "../../internal/record/reserved.ts";
import { isoTime } from "../../internal/text/iso_time.ts";
import { jsonForm } from "../bytes/_json_writer.ts";
import { LineStart } from "../bytes/_line_start.ts";
import { openOutput, sinkHandler } from "../sinks/_sink_handler.ts";
import type { Sink, SinkHandler, SinkOptions } from "../sinks/sink.ts";
import { isLoggedError, type LoggedError, stackTraceOf } from "./_errors.ts";
import { writeMember } from "./_json.ts";
import { sourceIn, splitTrace, without } from "./_known_fields.ts";

/** Options for {@linkcode ecsHandler}. */
export interface EcsOptions extends SinkOptions {
  /** Written as `service.name`. */
  service?: string;
  /** Written as `service.version`. */
  version?: string;
}

/** Elasticsearch reads a dotted key as nested, so a field must not take any part of these. */
const OWN = /^(@timestamp|message|log|ecs|error|trace|span|service|source)(\.|$)/;

/**
 * Writes JSON lines in the Elastic Common Schema. An `error` gets `type`, `message` and
 * `stack_trace`, and keeps its other members.
 *
 * @example
 * ```ts
 * import { ecsHandler } from "@scope/kit/handlers";
 * import { createLogger } from "@scope/kit/log";
 *
 * createLogger({ handler: ecsHandler(Deno.stdout) }).info("ready");
 * // {"@timestamp":"2026-01-02T03:04:05.678Z","log.level":"info","message":"ready",…}
 * ```
 */
export function ecsHandler(sink?: Sink, options: EcsOptions = {}): SinkHandler {
  const output = openOutput("ECS", sink, options, { service: STRING, version: STRING });
  const { service, version } = options;

  const form = jsonForm((key) => OWN.test(key));
  const start = new LineStart<number, string>(
    (writer, time) => writeMember(writer, "@timestamp", isoTime(time)),
    (writer, level, name, message) => {
      writeMember(writer, "log.level", level);
      writeMember(writer, "message", message);
      writeMember(writer, "ecs.version", "8.11.0");
      writeMember(writer, "log.logger", name || undefined);
    },
  );

  return sinkHandler(output, (writer, { time, level, name, message, fields }) => {
    const { traceId, spanId, traceFlags, rest } = splitTrace(fields);
    const error = isLoggedError(rest.error, "error") ? ecsError(rest.error) : undefined;
    const source = sourceIn(rest);
    writer.open(form);
    start.write(writer, time, level, name, message);
    if (traceId || error || source || service !== undefined || version !== undefined) {
      writer.head({
        "log.origin": source &&
          { file: { name: source.file, line: source.line }, function: source.function },
        "service.name": service,
        "service.version": version,
        "trace.id": traceId,
        "span.id": spanId,
        "error": error,
        "traceFlags": traceFlags,
      });
    }
    writer.fields(
      error || source
        ? without(rest, (key) => key === "error" && !!error || key === "source" && !!source)
        : rest,
    );
    writer.close();
  });
}

function ecsError(error: LoggedError): object {
  const { name, stack: _, ...others } = error;
  return Object.fromEntries([
    ["type", name],
    ["stack_trace", stackTraceOf(error)],
    ...pairsBeside(others, (key) => key === "type" || key === "stack_trace"),
  ]);
}
