import { textLine } from "../../log/encoding/_text.ts";
import { openOutput, sinkHandler } from "../sinks/_sink_handler.ts";
import type { Sink, SinkHandler, SinkOptions } from "../sinks/sink.ts";

/**
 * Writes each record as one short line without a time, as a logger does by default.
 *
 * @example
 * ```ts
 * import { createLogger } from "@scope/kit/log";
 * import { textHandler } from "@scope/kit/handlers";
 *
 * const log = createLogger({ name: "app", handler: textHandler(Deno.stderr) });
 * log.info("ready", { port: 8000 }); // [app] INFO: ready [port=8000]
 * ```
 */
export function textHandler(sink?: Sink, options: SinkOptions = {}): SinkHandler {
  const output = openOutput("text", sink, options);
  return sinkHandler(output, (record) => output.writeText(textLine(record), record.level));
}
