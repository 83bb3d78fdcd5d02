// From the bytes of a log to the text that shows it, for `prettyLines` and the log reader.
import { escapeUnsafe } from "../../internal/text/unsafe.ts";
import { display } from "../../internal/values/display.ts";
import { bytesOf } from "../../internal/values/peek.ts";
import { concat, LineSplitter } from "../bridges/_lines.ts";
import { PRETTY_TIME, PrettyFormat } from "../formats/_pretty.ts";
import { shaper } from "../formats/_shape.ts";
import type { FormatOptions, RenameOptions, Theme } from "../formats/options.ts";
import { withoutColour } from "./_levels.ts";
import { type Entry, LineReader, MAX_LINE_LENGTH, stampOfEntry } from "./_line_reader.ts";
import { exactTime } from "./_stamps.ts";

interface PrinterOptions extends FormatOptions, RenameOptions {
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

// A container runtime splits a long line after so many bytes, even inside a character. Decoded line
// by line, each half would become U+FFFD, so this is mended while the log is still bytes.

const LF = 0x0a;
/** The start of a line in a container's log file (CRI): its time, its stream and its part. */
const HEADER = /^\d\S+ (std(?:out|err)) ([PF]) /;
const MAX_HEADER_BYTES = 64;
/** Runtimes split at 16 KiB unless they are told otherwise. */
const MAX_PART_BYTES = 1024 * 1024;

/** Moves the first bytes of a cut character to the part that has its last. Other files just pass. */
class CutCharacters {
  readonly #take: (bytes: Uint8Array) => void;
  /** For each stream, the bytes that wait for its next part. */
  readonly #cut = new Map<string, Uint8Array>();
  #isCri: boolean | undefined;
  /** A line that has not ended. */
  #rest: Uint8Array = new Uint8Array();

  constructor(take: (bytes: Uint8Array) => void) {
    this.#take = take;
  }

  write(chunk: Uint8Array): void {
    if (this.#isCri === false) return this.#take(chunk);
    const bytes = concat(this.#rest, chunk);
    if (bytes.length >= MAX_HEADER_BYTES || bytes.includes(LF)) this.#isCri ??= !!headerOf(bytes);
    const whole = this.#isCri ? bytes.lastIndexOf(LF) + 1 : 0;
    if (whole > 0) this.#mend(bytes.subarray(0, whole));
    this.#rest = bytes.subarray(whole);
    if (this.#rest.length > MAX_PART_BYTES) this.#isCri = false;
    if (this.#isCri === false) this.end();
  }

  end(): void {
    if (this.#rest.length > 0) this.#take(this.#rest);
    this.#rest = new Uint8Array();
  }

  #mend(lines: Uint8Array): void {
    let given = 0;
    for (let start = 0, end; (end = lines.indexOf(LF, start)) >= 0; start = end + 1) {
      const cut = cutBytesBefore(lines, end);
      if (cut === 0 && this.#cut.size === 0) continue;
      const [header, stream, part] = headerOf(lines.subarray(start, end)) ?? [];
      if (header === undefined) continue;
      if (this.#cut.has(stream)) {
        this.#take(lines.subarray(given, given = start + header.length));
        this.#take(this.#cut.get(stream)!);
        this.#cut.delete(stream);
      }
      if (cut > 0 && part === "P") {
        this.#take(lines.subarray(given, end - cut));
        this.#cut.set(stream, lines.slice(end - cut, given = end));
      }
    }
    this.#take(lines.subarray(given));
  }
}

function headerOf(line: Uint8Array): RegExpExecArray | null {
  return HEADER.exec(String.fromCharCode(...line.subarray(0, MAX_HEADER_BYTES)));
}

/** How many of the bytes before `end` are the start of a UTF-8 character that needs more. */
function cutBytesBefore(bytes: Uint8Array, end: number): number {
  for (let count = 1; count <= 3 && bytes[end - count] >= 0x80; count++) {
    const needed = Math.clz32(~bytes[end - count] << 24); // a first byte starts with that many ones
    if (needed > 1) return needed > count ? count : 0;
  }
  return 0;
}
