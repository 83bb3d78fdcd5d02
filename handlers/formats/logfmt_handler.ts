import { formatFields, formatValue } from "../../log/encoding/_text.ts";
import type { LogRecord } from "../../log/types.ts";
import { openOutput, sinkHandler } from "../sinks/_sink_handler.ts";
import type { Sink, SinkHandler, SinkOptions } from "../sinks/sink.ts";

/**
 * Writes each record as one line of logfmt, with nested values as `user.id` and `tags[0]`.
 *
 * @example
 * ```ts
 * import { createLogger } from "@scope/kit/log";
 * import { logfmtHandler } from "@scope/kit/handlers";
 *
 * const log = createLogger({ handler: logfmtHandler() });
 * log.info("signed in", { user: { id: 1 } });
 * // time=2026-01-02T03:04:05.678Z level=info msg="signed in" user.id=1
 * ```
 */
export function logfmtHandler(sink?: Sink, options: SinkOptions = {}): SinkHandler {
  const output = openOutput("logfmt", sink, options);
  return sinkHandler(output, (record) => output.writeText(logfmtLine(record), record.level));
}

function logfmtLine({ time, level, name, message, fields }: LogRecord): string {
  const pairs = formatFields(fields);
  return `time=${new Date(time).toISOString()} level=${level}` +
    (name ? ` logger=${formatValue(name)}` : "") +
    ` msg=${formatValue(message)}` +
    (pairs ? ` ${pairs}` : "");
}
