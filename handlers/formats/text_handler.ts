import { integer, oneOf, STRING } from "../../internal/options/rules.ts";
import { escapeUnsafe } from "../../internal/text/unsafe.ts";
import { bracketed, textBody } from "../../log/encoding/_text.ts";
import { openOutput, sinkHandler } from "../sinks/_sink_handler.ts";
import type { Sink, SinkHandler, SinkOptions } from "../sinks/sink.ts";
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
  const start = prefix + " ".repeat(indent);
  const shape = shaper(options, { time: "none" });
  const showName = (name: string) =>
    names === "nested"
      ? name.split("/").map(bracketed).join(separator)
      : bracketed(separator === "/" ? name : name.split("/").join(separator));

  return sinkHandler(output, (record) => {
    const { time, name, label, message = "", fields } = shape(record);
    const head = (time === undefined ? "" : `${escapeUnsafe(`${time}`)} `) +
      (name ? `${showName(name)} ` : "") + (label === undefined ? "" : `${labelText(label)}: `);
    output.writeText(start + head + textBody(message, fields), record.level);
  });
}
