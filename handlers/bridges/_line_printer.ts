// From the bytes of a log to the text that shows it, for `prettyLines` and the log reader.
import type { LogRecord } from "../../log/types.ts";
import { PRETTY_TIME, PrettyFormat } from "../formats/_pretty.ts";
import { shaper } from "../formats/_shape.ts";
import type { FormatOptions, Theme } from "../formats/options.ts";
import { LineSplitter } from "./_lines.ts";
import { readLine } from "./_read_line.ts";

/** A longer line is passed through, so that memory stays bounded. */
const MAX_LINE_LENGTH = 4 * 1024 * 1024;

export interface PrinterOptions extends FormatOptions {
  color?: boolean;
  theme?: Theme;
  /** Which records to show. A line that is no record is always shown. */
  shows?: (record: LogRecord) => boolean;
  /** Shows a record as the line that it was. */
  unchanged?: boolean;
}

export interface LinePrinter {
  /** The text for the lines that this chunk completes. */
  write(chunk: string | Uint8Array): string;
  /** The text for a last line that has no end. */
  end(): string;
}

export function linePrinter(options: PrinterOptions): LinePrinter {
  const { color = false, shows, unchanged } = options;
  const format = new PrettyFormat(color, options.theme);
  const shape = shaper(options, PRETTY_TIME);

  function print(text: string): string {
    try {
      const found = unchanged && !shows ? undefined : readLine(text);
      if (found && shows && !shows(found.record)) return "";
      if (!found || unchanged) return `${text}\n`;
      const { prefix, record, timeText } = found;
      const line = Number.isNaN(record.time)
        ? { ...shape({ ...record, time: 0 }), time: timeText }
        : shape(record);
      return `${prefix}${format.line(line)}\n`;
    } catch {
      return `${text}\n`; // nested too deeply to show
    }
  }

  let output = "";
  let begun = false;
  const lines = new LineSplitter(MAX_LINE_LENGTH, (text, ended) => {
    output += !ended ? text : begun ? `${text}\n` : print(text);
    begun = !ended;
  });
  function take(): string {
    const text = output;
    output = "";
    return text;
  }
  return { write: (chunk) => (lines.write(chunk), take()), end: () => (lines.end(), take()) };
}
