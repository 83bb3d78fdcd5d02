import type { ByteWriter } from "../bytes/_byte_writer.ts";
import { LineStart } from "../bytes/_line_start.ts";
import { openOutput, sinkHandler } from "../sinks/_sink_handler.ts";
import type { Sink, SinkHandler, SinkOptions } from "../sinks/sink.ts";
import { writeFields, writeValue } from "./_key_values.ts";
import { FORMAT_RULES, shaper } from "./_shape.ts";
import type { FormatOptions } from "./options.ts";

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
export function logfmtHandler(sink?: Sink, options: FormatOptions & SinkOptions = {}): SinkHandler {
  const output = openOutput("logfmt", sink, options, FORMAT_RULES);
  const shape = shaper(options);
  // Each pair has a space after it, and the last space is taken back.
  const start = new LineStart<unknown, unknown, string | undefined>(
    (writer, time) => writePair(writer, "time=", time),
    (writer, level, name, message) => {
      writePair(writer, "level=", level);
      writePair(writer, "logger=", name || undefined);
      writePair(writer, "msg=", message);
    },
  );
  return sinkHandler(output, (writer, record) => {
    const { time, label, name, message, fields } = shape(record);
    start.write(writer, time, label, name, message);
    const hasStart = writer.length > 0;
    if (hasStart) writer.length--;
    writeFields(writer, fields, hasStart ? " " : "");
  });
}

function writePair(writer: ByteWriter, key: string, value: unknown): void {
  if (value === undefined) return;
  writer.ascii(key);
  writeValue(writer, value);
  writer.byte(0x20);
}
