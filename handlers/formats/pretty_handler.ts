import { BOOLEAN, OBJECT, refuse } from "../../internal/options.ts";
import { peek } from "../../internal/values/peek.ts";
import { openOutput, sinkHandler } from "../sinks/_sink_handler.ts";
import type { Sink, SinkHandler, SinkOptions, SyncSink } from "../sinks/sink.ts";
import { PRETTY_TIME, PrettyFormat } from "./_pretty.ts";
import { FORMAT_RULES, shaper } from "./_shape.ts";
import { problemsOfTheme } from "./_theme.ts";
import type { FormatOptions, Theme } from "./options.ts";

/** Options for {@linkcode prettyHandler}. */
export interface PrettyOptions extends FormatOptions, SinkOptions {
  /** Whether to use colour. By default, only if the sink's `isTerminal()` or `isTTY` says that it is one. */
  color?: boolean;
  /** Colours in place of the default ones. It does not turn colour on. */
  theme?: Theme;
}

/**
 * Writes records for people: the local time of day, aligned columns, and errors, their causes and
 * multi-line values indented below the line. Its layout may change, so programs should read JSON.
 *
 * @example
 * ```ts
 * import { createLogger } from "@scope/kit/log";
 * import { prettyHandler } from "@scope/kit/handlers";
 *
 * const log = createLogger({ name: "app", handler: prettyHandler(Deno.stdout) });
 * log.warn("slow query", { ms: 1250 });
 * // 03:04:05.678 WARN     app slow query            ms=1250
 * ```
 */
export function prettyHandler(sink?: Sink, options: PrettyOptions = {}): SinkHandler {
  const output = openOutput("pretty", sink, options, {
    ...FORMAT_RULES,
    color: BOOLEAN,
    theme: OBJECT,
  });
  refuse("create pretty handler", problemsOfTheme(options.theme));
  const shape = shaper(options, PRETTY_TIME);
  const { color, theme } = options;
  let format: PrettyFormat | undefined;
  return sinkHandler(output, (writer, record) => {
    // Asking the sink is I/O, so it waits for the first record.
    format ??= new PrettyFormat(
      color ?? ((sink as SyncSink | undefined)?.isTerminal?.() ?? peek(sink, "isTTY")) === true,
      theme,
    );
    writer.text(format.line(shape(record)));
  });
}
