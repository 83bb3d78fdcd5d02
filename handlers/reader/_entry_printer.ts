// From an entry to the text that shows it, for `prettyLines` and `kit-logs`.
import { escapeUnsafe } from "../../internal/text/unsafe.ts";
import { display } from "../../internal/values/display.ts";
import { PRETTY_TIME, PrettyFormat } from "../formats/_pretty.ts";
import { shaper } from "../formats/_shape.ts";
import type { FormatOptions, Theme } from "../formats/options.ts";
import { withoutColour } from "./_levels.ts";
import { type Entry, stampOfEntry } from "./_line_reader.ts";
import { exactTime } from "./_stamps.ts";

interface PrinterOptions extends FormatOptions {
  color?: boolean;
  theme?: Theme;
}

/** Makes a function that gives an entry in the pretty format, with its line end. */
export function entryPrinter(options: PrinterOptions): (entry: Entry) => string {
  const format = new PrettyFormat(options.color ?? false, options.theme);
  const shape = shaper(options, PRETTY_TIME);

  return (entry) => {
    const { record, envelopes } = entry;
    if (!record?.level || record.isText && !wasJson(entry)) return plainText(entry);
    try {
      const { level, message, fields, stamp: own } = record;
      const name = record.name || (envelopes.findLast(({ name }) => name)?.name ?? "");
      // A platform's time that is in the prefix is not shown twice.
      const isInPrefix = envelopes.some(({ time, prefix }) => time && prefix.includes(`${time}`));
      const stamp = own ?? (isInPrefix ? undefined : stampOfEntry(entry));
      const time = exactTime(stamp);
      const line = shape({ time: time || 0, level, name, message, fields });
      if (Number.isNaN(time)) line.time = stamp && display(stamp.written);
      const prefix = envelopes.length > 0 ? harmless(prefixOf(entry).trimStart(), entry) : "";
      return `${prefix}${format.line(line)}\n`;
    } catch {
      return plainText(entry); // nested too deeply to show
    }
  };
}

/** An entry as its program wrote it, behind its prefixes, and with its line end. */
export function plainText(entry: Entry): string {
  const { piece = "last", text } = entry;
  return harmless(prefixOf(entry) + text, entry) + (piece === "last" ? "\n" : "");
}

function prefixOf({ envelopes }: Entry): string {
  return envelopes.map(({ prefix }) => prefix).join("");
}

function wasJson({ envelopes }: Entry): boolean {
  return envelopes.some(({ data }) => data);
}

// deno-lint-ignore no-control-regex
const COLOUR_OR_TEXT = /(\x1b\[[\d;]{0,32}m)|\x1b\[[012]?K|(\x1b|[^\t\n\x1b]+)/g;

/**
 * A text that cannot act on a terminal. It keeps its colours, unless it was in JSON, which had
 * them in a form that did nothing.
 */
function harmless(text: string, entry: Entry): string {
  return (wasJson(entry) ? withoutColour(text) : text)
    .replace(COLOUR_OR_TEXT, (_, colour = "", other = "") => colour + escapeUnsafe(other));
}
