// From the bytes of a log to its entries, for `prettyLines` and `kit-logs`.
import { bytesOf } from "../../internal/values/peek.ts";
import { concat, LineSplitter } from "../bridges/_lines.ts";
import type { RenameOptions } from "../formats/options.ts";
import { type Entry, LineReader, MAX_LINE_LENGTH } from "./_line_reader.ts";

export interface LogReader {
  /** Reads the lines that this chunk completes. */
  write(chunk: string | Uint8Array): void;
  /**
   * Reads a last line that has no end. The next chunk starts another file of the same log, which may
   * have the rest of a split line.
   */
  endFile(): void;
  /** The same, for the log's last file. */
  end(): void;
}

export function logReader({ rename = {} }: RenameOptions, take: (entry: Entry) => void): LogReader {
  const reader = new LineReader(rename, take);

  function openFile(): { mended: CutCharacters; lines: LineSplitter } {
    let isTooLong = false;
    const lines = new LineSplitter(MAX_LINE_LENGTH, (text, ended) => {
      if (ended && !isTooLong) reader.read(text);
      else reader.pass(text, ended ? "last" : isTooLong ? "middle" : "first");
      isTooLong = !ended;
    });
    return { mended: new CutCharacters((bytes) => lines.write(bytes)), lines };
  }
  let file = openFile();

  function endFile(): void {
    file.mended.end();
    file.lines.end();
    file = openFile();
  }

  return {
    write(chunk) {
      const bytes = bytesOf(chunk);
      if (bytes) file.mended.write(bytes);
      else file.lines.write(chunk);
    },
    endFile,
    end() {
      endFile();
      reader.end();
    },
  };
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
