import { type Rule, STRING } from "../options.ts";
import { bytesOf } from "../values/peek.ts";
import { encodingOf } from "./encoding.ts";

export const CONTENTS: Rule = {
  expected: "text or bytes",
  test: (value) => STRING.test(value) || bytesOf(value) !== undefined,
};

/** The text of a file that a person saved: UTF-8 or UTF-16, with or without a byte-order mark. */
export class TextFile {
  readonly text: string;
  readonly #name: string;

  /** @throws {SyntaxError} If it is in any other encoding. */
  constructor(name: string, contents: string | ArrayBuffer | ArrayBufferView) {
    const bytes = bytesOf(contents);
    const decode = (fatal: boolean) =>
      bytes ? new TextDecoder(encodingOf(bytes), { fatal }).decode(bytes) : contents as string;
    this.#name = name;
    try {
      this.text = decode(true).replace(/^\ufeff+/, "");
    } catch {
      this.text = decode(false); // it has U+FFFD for each byte that cannot be read
      this.fail(
        "a character is not valid UTF-8 or UTF-16: save the file as UTF-8",
        this.text.indexOf("\ufffd"),
      );
    }
    // A wider encoding leaves zeros.
    if (!this.text.slice(0, 4).includes("\0")) return;
    this.fail(
      bytes
        ? "the file is UTF-32, or is not text: save it as UTF-8"
        : "the file is UTF-16 but was read as UTF-8: pass its bytes, or save it as UTF-8",
      0,
    );
  }

  /** The lines up to an offset, with any line ends. */
  linesTo(at: number): string[] {
    return this.text.slice(0, at).split(/\r\r?\n|[\r\n]/);
  }

  /** Throws an error that names the file, the line, the column and the cause. */
  fail(cause: string, at: number): never {
    const lines = this.linesTo(at);
    const place = `line ${lines.length}, column ${lines.at(-1)!.length + 1}`;
    throw new SyntaxError(`Cannot read ${this.#name}, ${place}: ${cause}`);
  }
}
