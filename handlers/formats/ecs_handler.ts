import { STRING } from "../../internal/options/rules.ts";
import { pairsBeside } from "../../log/encoding/_reserved.ts";
import type { LogRecord } from "../../log/types.ts";
import { openOutput, sinkHandler } from "../sinks/_sink_handler.ts";
import type { Sink, SinkHandler, SinkOptions } from "../sinks/sink.ts";
import { isLoggedError, stackTraceOf } from "./_errors.ts";
import { jsonObject } from "./_json.ts";
import { splitTrace, takeSource } from "./_known_fields.ts";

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

  function line({ time, level, name, message, fields }: LogRecord): string {
    const { traceId, spanId, traceFlags, rest } = splitTrace(fields);
    let error;
    if (isLoggedError(rest.error, "error")) {
      const { name, stack: _, ...others } = rest.error;
      error = Object.fromEntries([
        ["type", name],
        ["stack_trace", stackTraceOf(rest.error)],
        ...pairsBeside(others, (key) => key === "type" || key === "stack_trace"),
      ]);
      delete rest.error;
    }
    const source = takeSource(rest);
    return jsonObject([
      ["@timestamp", new Date(time).toISOString()],
      ["log.level", level],
      ["message", message],
      ["ecs.version", "8.11.0"],
      ["log.logger", name || undefined],
      [
        "log.origin",
        source && { file: { name: source.file, line: source.line }, function: source.function },
      ],
      ["service.name", service],
      ["service.version", version],
      ["trace.id", traceId],
      ["span.id", spanId],
      ["error", error],
      ["traceFlags", traceFlags],
      ...pairsBeside(rest, (key) => OWN.test(key)),
    ]);
  }

  return sinkHandler(output, (record) => output.writeText(line(record), record.level));
}
