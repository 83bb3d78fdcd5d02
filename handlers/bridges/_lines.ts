import { problem } from "../../internal/options.ts";
import { encodingOf } from "../../internal/text/encoding.ts";
import { bytesOf } from "../../internal/values/peek.ts";

/**
 * Takes a line without its end. A line past the limit comes in pieces, and only the last is
 * `ended`.
 */
export type TakeText = (text: string, ended: boolean) => void;

/**
 * Splits chunks of UTF-8 or UTF-16, with or without a mark, into lines that end in LF, CRLF or CR.
 */
export class LineSplitter {
  readonly #maxLength: number;
  readonly #take: TakeText;
  #decoder: TextDecoder | undefined;
  /** The first byte, until a second one tells the encoding. */
  #start = new Uint8Array();
  #line = "";
  /** Whether some of the current line has been given out. */
  #begun = false;
  /** How many CRs ended the last line. A LF after one or two of them belongs to the same end. */
  #returns = 0;

  constructor(maxLength: number, take: TakeText) {
    this.#maxLength = maxLength;
    this.#take = take;
  }

  write(chunk: string | Uint8Array): void {
    if (typeof chunk === "string") return this.#add(chunk);
    let bytes = bytesOf(chunk);
    if (!bytes) {
      throw new TypeError(
        problem(
          "Cannot read lines: a chunk",
          { expected: "text or bytes", test: () => false },
          chunk,
        ),
      );
    }
    if (!this.#decoder) {
      if (this.#start.length > 0) bytes = concat(this.#start, bytes);
      if (bytes.length < 2 && bytes[0] !== 0x0a) return void (this.#start = new Uint8Array(bytes));
      this.#decoder = new TextDecoder(encodingOf(bytes));
    }
    this.#add(this.#decoder.decode(bytes, { stream: true }));
  }

  end(): void {
    this.#add(this.#decoder?.decode() ?? new TextDecoder().decode(this.#start));
    // DOS tools end a file with Ctrl-Z.
    if (this.#begun || (this.#line !== "" && this.#line !== "\x1a")) this.#endLine();
  }

  #add(text: string): void {
    text.split("\n").forEach((line, i) => {
      if (i > 0) {
        if (this.#returns === 0) this.#endLine();
        this.#returns = 0;
      }
      if (!line.includes("\r")) return this.#addToLine(line);
      line.split("\r").forEach((part, i) => {
        if (i > 0 && this.#returns++ === 0) this.#endLine();
        this.#addToLine(part);
      });
    });
  }

  #addToLine(part: string): void {
    if (part === "") return;
    for (; this.#returns > 1; this.#returns--) this.#endLine(); // empty lines that end in CR alone
    this.#returns = 0;
    // Files that were joined have a mark at the start of each.
    const hasMark = part[0] === "\ufeff" && this.#line === "" && !this.#begun;
    this.#line += hasMark ? part.replace(/^\ufeff+/, "") : part;
    while (this.#line.length > this.#maxLength) this.#givePiece();
  }

  #givePiece(): void {
    const splitsPair = this.#line.codePointAt(this.#maxLength - 1)! > 0xffff;
    const end = this.#maxLength - Number(splitsPair);
    this.#take(this.#line.slice(0, end), false);
    this.#line = this.#line.slice(end);
    this.#begun = true;
  }

  #endLine(): void {
    const line = this.#line;
    this.#line = "";
    this.#begun = false;
    this.#take(line, true);
  }
}

export function concat(first: Uint8Array, second: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(first.length + second.length);
  bytes.set(first);
  bytes.set(second, first.length);
  return bytes;
}
