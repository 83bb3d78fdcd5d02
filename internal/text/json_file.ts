// Reads JSON that a person wrote. JSON.parse will not do: it refuses comments, drops a repeated
// key's first value, and on some engines does not say where an error is.
import { show } from "../options.ts";
import { TextFile } from "./text_file.ts";

const MAX_DEPTH = 64;

const SCALAR = /(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)(?![\w.])/y;

export interface JsonFile {
  /** The contents. Objects have no prototype, so `__proto__` is a key like any other. */
  data: unknown;
  /** The line on which a member starts. */
  lineOf(holder: object, key: string): number;
  /** Throws an error that names the file and the place of a member, or of the whole contents. */
  fail(cause: string, holder?: object, key?: string): never;
}

/**
 * Reads UTF-8 or UTF-16, with or without a byte-order mark, with any line ends, comments and
 * trailing commas. What it cannot read is a `SyntaxError` with the name, the line, the column and
 * the cause. If the file `hasSecrets`, that error quotes no word from it.
 */
export function readJsonFile(
  name: string,
  contents: string | ArrayBuffer | ArrayBufferView,
  hasSecrets = false,
): JsonFile {
  return new Reader(new TextFile(name, contents), hasSecrets).read();
}

class Reader {
  readonly #file: TextFile;
  readonly #text: string;
  readonly #hasSecrets: boolean;
  readonly #offsets = new Map<object | undefined, Map<string | undefined, number>>();
  #at = 0;

  constructor(file: TextFile, hasSecrets: boolean) {
    this.#file = file;
    this.#text = file.text;
    this.#hasSecrets = hasSecrets;
  }

  read(): JsonFile {
    if (this.#peek() === undefined) this.#fail("the file is empty");
    const start = this.#at;
    const data = this.#value(0);
    // DOS tools end a file with Ctrl-Z.
    if (this.#peek() === "\x1a") this.#at++;
    if (this.#peek() !== undefined) this.#expected("the end of the file");
    return {
      data,
      lineOf: (holder, key) =>
        this.#file.linesTo(this.#offsets.get(holder)?.get(key) ?? start).length,
      fail: (cause, holder, key) => this.#fail(cause, this.#offsets.get(holder)?.get(key) ?? start),
    };
  }

  /** Passes white space and comments, and returns the next character. */
  #peek(): string | undefined {
    const text = this.#text;
    for (;;) {
      this.#match(/\s*/y);
      if (this.#match(/\/\/[^\r\n]*/y)) continue;
      if (!text.startsWith("/*", this.#at)) return text[this.#at];
      const end = text.indexOf("*/", this.#at + 2);
      if (end < 0) this.#fail("this comment is never closed");
      this.#at = end + 2;
    }
  }

  #match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#at;
    const found = pattern.exec(this.#text)?.[0];
    this.#at += found?.length ?? 0;
    return found;
  }

  #value(depth: number): unknown {
    const first = this.#peek();
    if (first === '"') return this.#string();
    if (first !== "{" && first !== "[") {
      return JSON.parse(this.#match(SCALAR) ?? this.#expected("a value"));
    }
    if (depth === MAX_DEPTH) this.#fail(`values are nested more than ${MAX_DEPTH} deep`);
    const [holder, close] = first === "{" ? [Object.create(null), "}"] : [[], "]"];
    const offsets = new Map<string, number>();
    this.#offsets.set(holder, offsets);
    for (this.#at++; this.#peek() !== close;) {
      const start = this.#at;
      const key = first === "{" ? this.#key() : String(offsets.size);
      if (offsets.has(key)) this.#fail(`the key ${show(key)} is already in this object`, start);
      offsets.set(key, start);
      holder[key] = this.#value(depth + 1);
      if (this.#peek() === close) break;
      if (!this.#match(/,/y)) this.#expected(`"," or "${close}"`);
    }
    this.#at++;
    return holder;
  }

  #key(): string {
    const key = this.#peek() === '"'
      ? this.#string()
      : this.#expected("a key in straight double quotes");
    this.#peek();
    return this.#match(/:/y) ? key : this.#expected('":"');
  }

  #string(): string {
    const start = this.#at++;
    for (;;) {
      this.#match(/[^"\\\r\n]*/y);
      if (this.#match(/"/y)) break;
      if (this.#text[this.#at] !== "\\") {
        this.#fail("this text has no closing quote on its line", start);
      }
      if (!this.#match(/\\(["\\/bfnrt]|u[\da-fA-F]{4})/y)) {
        this.#fail("this backslash starts no escape: write two for a backslash");
      }
    }
    // JSON forbids a raw tab in a string, but there is no doubt what it means.
    const source = this.#text.slice(start, this.#at);
    return JSON.parse(source.replace(/[^ -\uffff]/g, (char) => JSON.stringify(char).slice(1, -1)));
  }

  #expected(what: string): never {
    const [found] = /^[\w.+-]+|^./su.exec(this.#text.slice(this.#at, this.#at + 40)) ?? [];
    const word = this.#hasSecrets && /^[\p{L}\w.+-]/u.test(found ?? "");
    const shown = found === undefined
      ? "the end of the file"
      : word
      ? "text without quotes"
      : show(found);
    this.#fail(`expected ${what}, not ${shown}`);
  }

  #fail(cause: string, at = this.#at): never {
    return this.#file.fail(cause, at);
  }
}
