import { compileRedaction } from "../../log/_redaction.ts";
import { encodeLine, TAKE_LINE, type TakeLine } from "../../log/encoding/_line.ts";
import { makeRules } from "../../log/encoding/_value_writer.ts";
import type { LogRecord } from "../../log/types.ts";
import { openOutput, sinkHandler } from "../sinks/_sink_handler.ts";
import type { Sink, SinkHandler, SinkOptions } from "../sinks/sink.ts";

/**
 * Writes each record as one line of JSON: `time`, `level`, `logger` (if it has a name), `msg`, then
 * the fields. It is the fastest format.
 *
 * @example
 * ```ts
 * import { createLogger } from "@scope/kit/log";
 * import { jsonHandler } from "@scope/kit/handlers";
 *
 * const log = createLogger({ name: "app", handler: jsonHandler(Deno.stdout) });
 * log.info("ready", { port: 8000 });
 * // {"time":"2026-01-02T03:04:05.678Z","level":"info","logger":"app","msg":"ready","port":8000}
 * ```
 */
export function jsonHandler(sink?: Sink, options: SinkOptions = {}): SinkHandler {
  const output = openOutput("JSON", sink, options);
  const takeLine: TakeLine = (line, level) => output.write(line, level);
  // A record has been through its logger's redaction and limits, which may be looser than the
  // defaults.
  const asItIs = makeRules(compileRedaction(false), 1000, 2 ** 29);
  const handle = (record: LogRecord) =>
    encodeLine(record, undefined, record.fields, asItIs, takeLine);
  return sinkHandler(output, Object.assign(handle, { [TAKE_LINE]: takeLine }));
}
