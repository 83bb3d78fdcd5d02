import { BOOLEAN, OBJECT, problemsOf, refuse } from "../../internal/options/rules.ts";
import { FORMAT_RULES } from "../formats/_shape.ts";
import { problemsOfTheme } from "../formats/_theme.ts";
import type { FormatOptions, Theme } from "../formats/options.ts";
import { linePrinter } from "./_line_printer.ts";

/** Options for {@linkcode prettyLines}. */
export interface PrettyLinesOptions extends FormatOptions {
  /** Whether to use colour. By default it does not. */
  color?: boolean;
  /** Colours in place of the default ones. It does not turn colour on. */
  theme?: Theme;
}

/**
 * Makes a stream that turns the JSON lines of the kit, pino, bunyan or winston into the pretty
 * format, also behind a prefix of `docker compose` or `kubectl`. Every other line passes through as it
 * is. It reads text, UTF-8 or UTF-16, with or without a byte-order mark
 * and with any line ends, and writes UTF-8 with LF.
 *
 * @example
 * ```ts
 * import { prettyLines } from "@scope/kit/handlers";
 * import { assertEquals } from "@std/assert";
 *
 * const input = new Response('starting\n{"level":40,"time":0,"msg":"slow"}\n').body!;
 * const output = new Response(input.pipeThrough(prettyLines({ timeZone: "UTC" })));
 * assertEquals(await output.text(), "starting\n00:00:00.000 WARN     slow\n");
 * ```
 */
export function prettyLines(
  options: PrettyLinesOptions = {},
): TransformStream<Uint8Array | string, Uint8Array> {
  refuse("create pretty lines", [
    ...problemsOf(options, { ...FORMAT_RULES, color: BOOLEAN, theme: OBJECT }),
    ...problemsOfTheme(options?.theme),
  ]);
  const printer = linePrinter(options);
  const send = (text: string, controller: TransformStreamDefaultController<Uint8Array>) => {
    if (text !== "") controller.enqueue(new TextEncoder().encode(text));
  };
  return new TransformStream({
    transform: (chunk, controller) => send(printer.write(chunk), controller),
    flush: (controller) => send(printer.end(), controller),
  });
}
