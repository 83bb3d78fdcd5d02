// From the bytes of a log to the text that shows it, for `prettyLines` and the log reader.
import { escapeUnsafe } from "../../internal/text/unsafe.ts";
import { display } from "../../internal/values/display.ts";
import { bytesOf } from "../../internal/values/kinds.ts";
import { LineSplitter } from "../bridges/_lines.ts";
import { PRETTY_TIME, PrettyFormat } from "../formats/_pretty.ts";
import { shaper } from "../formats/_shape.ts";
import type { FormatOptions, RenameOptions, Theme } from "../formats/options.ts";
import { CutCharacters } from "./_cut_characters.ts";
import { withoutColour } from "./_levels.ts";
import { type Entry, LineReader, MAX_LINE_LENGTH, stampOfEntry } from "./_line_reader.ts";
import { exactTime } from "./_stamps.ts";

export interface PrinterOptions extends FormatOptions, RenameOptions {
  color?: boolean;
  theme?: Theme;
  /** Which entries to show. */
  shows?: (entry: Entry) => boolean;
  /** Called for each line that is too long to read, and so is shown without asking. */
  onTooLong?: () => void;
  /** Shows an entry as the lines that it came in. */
  unchanged?: boolean;
}

export interface LinePrinter {
  /** Prints the lines that this chunk completes. */
  write(chunk: string | Uint8Array): void;
  /**
   * Prints a last line that has no end. The next chunk starts another file of the same log, which may
   * have the rest of a split line.
   */
  endFile(): void;
  /** The same, for the log's last file. */
  end(): void;
}

export function linePrinter(options: PrinterOptions, print: (text: string) => void): LinePrinter {
  const { shows, unchanged, rename = {} } = options;
  const show = unchanged ? asItCame : prettyPrinter(options);
  let output = "";
  let lastShown: string | undefined;
  const reader = new LineReader(rename, (entry) => {
    if (shows && !shows(entry)) return;
    // A line of the log that holds several entries is written only once.
    const isAgain = unchanged && entry.sharesLine && entry.lines[0] === lastShown;
    if (isAgain) entry = { ...entry, lines: entry.lines.slice(1) };
    if (entry.lines.length === 0) return;
    lastShown = entry.lines.at(-1);
    output += `${show(entry)}\n`;
  });
  function flush(): void {
    const text = output;
    output = "";
    if (text !== "") print(text);
  }

  function openFile(): { mended: CutCharacters; lines: LineSplitter } {
    let isTooLong = false;
    const lines = new LineSplitter(MAX_LINE_LENGTH, (text, ended) => {
      if (!ended && !isTooLong) options.onTooLong?.();
      if (!ended) output += text;
      else if (!isTooLong && (shows || !unchanged)) reader.read(text);
      else output += `${text}\n`;
      isTooLong = !ended;
    });
    return { mended: new CutCharacters((bytes) => lines.write(bytes)), lines };
  }
  let file = openFile();

  function endFile(): void {
    file.mended.end();
    file.lines.end();
    flush();
    file = openFile();
  }

  return {
    write(chunk) {
      const bytes = bytesOf(chunk);
      if (bytes) file.mended.write(bytes);
      else file.lines.write(chunk);
      flush();
    },
    endFile,
    end() {
      endFile();
      reader.end();
      flush();
    },
  };
}

function asItCame({ lines }: Entry): string {
  return lines.join("\n");
}

function prettyPrinter(options: PrinterOptions): (entry: Entry) => string {
  const format = new PrettyFormat(options.color ?? false, options.theme);
  const shape = shaper(options, PRETTY_TIME);

  return (entry) => {
    const { record, envelopes, lines, text } = entry;
    // JSON had a terminal's escapes in a harmless form, and unwrapping must not make them act.
    const wasJson = envelopes.some(({ data }) => data);
    const safe = (text: string) => wasJson ? harmless(text) : text;
    const prefix = envelopes.map(({ prefix }) => prefix).join("");
    if (!record?.level || record.isText && !wasJson) {
      return wasJson || lines.length > 1 ? safe(prefix + text) : lines[0];
    }
    try {
      const { level, message, fields, stamp: own } = record;
      const name = record.name || (envelopes.findLast(({ name }) => name)?.name ?? "");
      // A platform's time that is in the prefix is not shown twice.
      const isInPrefix = envelopes.some(({ time, prefix }) => time && prefix.includes(`${time}`));
      const stamp = own ?? (isInPrefix ? undefined : stampOfEntry(entry));
      const time = exactTime(stamp);
      const line = shape({ time: time || 0, level, name, message, fields });
      if (Number.isNaN(time)) line.time = stamp && display(stamp.written);
      return safe(prefix.trimStart()) + format.line(line);
    } catch {
      return asItCame(entry); // nested too deeply to show
    }
  };
}

function harmless(text: string): string {
  return withoutColour(text).replace(/[^\t\n]+/g, escapeUnsafe);
}
