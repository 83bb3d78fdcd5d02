import { integer, oneOf, STRING } from "../../internal/options.ts";
import { bracketed, textMessage } from "../../internal/record/text.ts";
import { escapeUnsafe } from "../../internal/text/unsafe.ts";
import { LineStart } from "../bytes/_line_start.ts";
import { openOutput, sinkHandler } from "../sinks/_sink_handler.ts";
import type { Sink, SinkHandler, SinkOptions } from "../sinks/sink.ts";
import { writeFields } from "./_key_values.ts";
import { FORMAT_RULES, labelText, shaper } from "./_shape.ts";
import type { FormatOptions } from "./options.ts";

/** Options for {@linkcode textHandler}. */
export interface TextOptions extends FormatOptions, SinkOptions {
  /**
   * How a logger's name is shown: `"flat"`, the default, is `[app/db]`, and `"nested"` is
   * `[app]→[db]`.
   */
  names?: "flat" | "nested";
  /** What stands between the parts of a name, in place of `/` or `→`. */
  separator?: string;
  /** Text at the start of every line. */
  prefix?: string;
  /** How many spaces follow the prefix, from 0 to 200. */
  indent?: number;
}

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
export function textHandler(sink?: Sink, options: TextOptions = {}): SinkHandler {
  const output = openOutput("text", sink, options, {
    ...FORMAT_RULES,
    names: oneOf(["flat", "nested"]),
    separator: STRING,
    prefix: STRING,
    indent: integer(0, 200),
  });
  const { names, prefix = "", indent = 0, separator = names === "nested" ? "→" : "/" } = options;
  const shape = shaper(options, { time: "none" });
  const showName = (name: string) =>
    names === "nested"
      ? name.split("/").map(bracketed).join(separator)
      : bracketed(name.split("/").join(separator));
  const start = new LineStart<unknown, unknown, string | undefined>(
    (writer, time) =>
      writer.text(
        prefix + " ".repeat(indent) + (time === undefined ? "" : `${escapeUnsafe(`${time}`)} `),
      ),
    (writer, label, name, message = "") =>
      writer.text(
        (name ? `${showName(name)} ` : "") + (label === undefined ? "" : `${labelText(label)}: `) +
          textMessage(message),
      ),
  );

  return sinkHandler(output, (writer, record) => {
    const { time, name, label, message, fields } = shape(record);
    start.write(writer, time, label, name, message);
    const { length } = writer;
    writeFields(writer, fields, " [");
    if (writer.length > length) writer.byte(0x5d);
  });
}
