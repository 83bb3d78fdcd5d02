import { isObject, STRING } from "../../../internal/options.ts";
import { pairsBeside } from "../../../internal/record/entry.ts";
import { findError, type LoggedError, replacing } from "../../../internal/record/errors.ts";
import { isoTime } from "../../../internal/time.ts";
import { peek } from "../../../internal/values/peek.ts";
import { jsonForm } from "../../bytes/_json_form.ts";
import { LineStart } from "../../bytes/_line_start.ts";
import { openOutput, sinkHandler } from "../../sinks/_sink_handler.ts";
import type { Sink, SinkHandler, SinkOptions } from "../../sinks/sink.ts";
import { stackTraceOf } from "../_errors.ts";
import { writeMember } from "../_json.ts";
import { requestIn, sourceIn, splitTrace, without } from "../_known_fields.ts";
import { siftFields } from "./_ecs_names.ts";

/** Options for {@linkcode ecsHandler}. */
export interface EcsOptions extends SinkOptions {
  /** Written as `service.name`. */
  service?: string;
  /** Written as `service.version`. */
  version?: string;
}

/**
 * Writes JSON lines in the Elastic Common Schema. A record's error becomes `error`, and a request's
 * closing record gets `http.*`, `url.path` and `event.duration`. A field that Elasticsearch would
 * refuse, such as a text under `user`, is renamed to `fields.user`.
 *
 * The record's error is the one under `error` or `err`, also inside a group. A closing record keeps
 * its usual fields beside `http.request.id`, `http.request.method` and `http.response.status_code`.
 * Your own ECS fields, such as `source.ip` or `user: { id: 7 }`, are written as they are.
 *
 * The renaming also covers an object where ECS expects a plain value, such as `user.name`, a value
 * that is not the number, address, date, boolean or place that ECS expects, a field that the line has
 * already, and a name that the server keeps for itself, such as `_id`. The handler knows every member
 * of ECS's top-level objects, and the common deeper ones. The server also refuses a key that is
 * empty, or has an empty part between its dots.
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

  const form = jsonForm((key) => /^(@timestamp|message)(\.|$)/.test(key));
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
    let { traceId, spanId, traceFlags, rest } = splitTrace(fields);
    const found = findError(rest);
    const source = sourceIn(rest);
    const request = requestIn(message, rest);
    if (found) rest = replacing(rest, found.path, undefined);
    if (source) rest = without(rest, (key) => key === "source");
    const hasHead = traceId || found || source || request || (service ?? version) !== undefined;
    const head = !hasHead ? {} : {
      "log.origin": source &&
        { file: { name: source.file, line: source.line }, function: source.function },
      "service.name": service,
      "service.version": version,
      "trace.id": traceId,
      "span.id": spanId,
      "error": found && ecsError(found.error),
      "traceFlags": traceFlags,
      ...request && {
        "http.request.id": typeof rest.requestId === "string" ? rest.requestId : undefined,
        "http.request.method": request.method,
        "http.response.status_code": request.status,
        "url.path": request.path,
        "event.duration": Math.round(request.durationMs * 1e6),
      },
    };
    writer.open(form);
    start.write(writer, time, level, name, message);
    const { kept, moved } = siftFields(rest, head);
    if (hasHead) writer.head(head);
    writer.fields(kept);
    if (moved) writer.head(moved);
    writer.close();
  });
}

function ecsError(error: LoggedError): object {
  const { name, stack: _, ...others } = error;
  const collides = (key: string) =>
    key === "type" || key === "stack_trace" ||
    (key === "code" || key === "id") && isObject(peek(others, key));
  return Object.fromEntries([
    ["type", name],
    ["stack_trace", stackTraceOf(error)],
    ...pairsBeside(others, collides),
  ]);
}
