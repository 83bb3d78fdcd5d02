import { check, OBJECT, problemsOf, refuse, STRING } from "../../internal/options.ts";
import { addKnownValues, secretsOfVariables } from "../../internal/secrets/shared.ts";
import { CONTENTS, TextFile } from "../../internal/text/text_file.ts";
import { afterBraces } from "./_variables.ts";

/** Options for {@linkcode parseEnv}. */
export interface ParseEnvOptions {
  /** The file's name, for errors. The default is `.env`. */
  name?: string;
  /** The real environment. Its variables beat those of the file, and are in the result too. */
  env?: Readonly<Record<string, string | undefined>>;
}

/** Blank lines and comments. Joined files have a byte-order mark inside, and DOS a Ctrl-Z at the end. */
const SKIPPED = /[\s\cZ]+|#[^\r\n]*|export[ \t]+\w+[ \t]*(?=[\r\n]|$)/y;
const NAME = /(?:export[^\S\r\n]+)?([\p{L}_][\p{L}\w.-]*)[^\S\r\n]*(?:=|:(?=\s))/uy;
const SPACE = /[^\S\r\n]*/y;
const LINE_END = /(?:#[^\r\n]*)?(?=[\r\n\cZ]|$)/y;
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", "\n": "" };

/**
 * Reads a `.env` file, as the `env` of {@linkcode loadConfig}. A line is `NAME=value`, with or without
 * `export`. A value in quotes may span lines. `#` starts a comment at a line's start or after a space.
 * The file may be UTF-8 or UTF-16, with a byte-order mark and any line ends. From now on, every logger
 * hides the file's secrets, as it does those of the environment.
 *
 * Double quotes understand `\n`, `\r`, `\t`, `\"`, `\\` and `\$`. In them, and without quotes, `${NAME}`
 * and `${NAME:-default}` stand for an earlier variable, and a default may hold more of them. In single
 * quotes or backticks all is text.
 *
 * @example
 * ```ts
 * import { loadConfig, parseEnv } from "@scope/kit/web/config";
 * import { assertEquals } from "@std/assert";
 *
 * const env = parseEnv("export PORT=3000 # for my laptop\nGREETING='Hi # all'");
 * assertEquals(env, { PORT: "3000", GREETING: "Hi # all" });
 * assertEquals(loadConfig({ server: { port: "${PORT}" } }, { env }).get("server.port"), 3000);
 * ```
 *
 * @throws {SyntaxError} If a line cannot be read. The message has its place, and never a value.
 */
export function parseEnv(
  contents: string | ArrayBuffer | ArrayBufferView,
  options: ParseEnvOptions = {},
): Record<string, string> {
  refuse("read variables", problemsOf(options, { name: STRING, env: OBJECT }));
  const { name = ".env", env = {} } = options;
  check(`read ${name}`, "its contents", CONTENTS, contents);
  const file = new TextFile(name, contents);
  const given = new Map(Object.entries(env).filter(([, value]) => value !== undefined));
  const variables = new Map<string, string>();
  const reader = new Reader(file, (name) => given.get(name) ?? variables.get(name));
  for (let pair; (pair = reader.next());) variables.set(...pair);
  addKnownValues(secretsOfVariables(variables));
  return Object.fromEntries([...variables, ...given]) as Record<string, string>;
}

/** Lines that each repeat the one before could otherwise fill the memory. */
const MAX_EXPANDED = 16 * 1024 * 1024;
const MAX_NESTING = 64;

class Reader {
  readonly #file: TextFile;
  readonly #lookUp: (name: string) => string | undefined;
  #at = 0;
  /** The name on the line that is being read. */
  #name = "";
  #expanded = 0;

  constructor(file: TextFile, lookUp: (name: string) => string | undefined) {
    this.#file = file;
    this.#lookUp = lookUp;
  }

  next(): [name: string, value: string] | undefined {
    while (this.#match(SKIPPED));
    if (this.#at === this.#file.text.length) return undefined;
    const [, name] = this.#match(NAME) ?? this.#file.fail("expected NAME=value", this.#at);
    this.#name = name;
    const isSpaced = this.#match(SPACE)![0] !== "";
    const start = this.#at;
    const quote = this.#match(/["'`]/y)?.[0];
    if (quote) return [name, this.#quoted(quote, start)];
    if (this.#match(/[“”‘’]/y)) this.#file.fail("this quote is curly: use a straight one", start);
    const [line] = this.#match(/[^\r\n\cZ]*/y)!;
    const value = isSpaced && line.startsWith("#") ? "" : line.split(/\s#/, 1)[0].trimEnd();
    return [name, this.#expand(value, /\\(\$)|\$\{/g, start)];
  }

  #quoted(quote: string, start: number): string {
    const { text } = this.#file;
    for (; text[this.#at] !== quote; this.#at += quote === '"' && text[this.#at] === "\\" ? 2 : 1) {
      if (this.#at >= text.length) this.#file.fail("this quote is never closed", start);
    }
    const value = text.slice(start + 1, this.#at++).replace(/\r\r?\n?/g, "\n");
    this.#match(SPACE);
    if (!this.#match(LINE_END)) {
      this.#file.fail("this value has more text after its closing quote, or lacks one", start);
    }
    if (quote !== '"') return value;
    return this.#expand(value, /\\([nrt"\\$\n])|\$\{/g, start);
  }

  /** @param special Finds each escape, with its character as a group, and each `${`. */
  #expand(value: string, special: RegExp, start: number, depth = 0): string {
    let [result, from] = ["", 0];
    for (let found; (found = special.exec(value)); special.lastIndex = from) {
      const { 1: escaped, index } = found;
      result += value.slice(from, index);
      from = escaped ? index + 2 : afterBraces(value, index);
      result += escaped
        ? ESCAPES[escaped] ?? escaped
        : this.#variable(value.slice(index, from), start, depth);
    }
    return result + value.slice(from);
  }

  /** The value of one `${…}`. As in a shell, a default is read only if it is needed. */
  #variable(text: string, start: number, depth: number): string {
    const fail = (cause: string): never => this.#file.fail(`in ${this.#name}, ${cause}`, start);
    if (depth === MAX_NESTING) fail(`these defaults nest more than ${MAX_NESTING} deep`);
    const [, name, fallback] = /^\$\{(\w+)(?::-(.*))?\}$/s.exec(text) ??
      fail(
        "this ${…} is not understood: write ${NAME} or ${NAME:-default}, or put text in single quotes",
      );
    const found = this.#lookUp(name);
    if (!found && fallback !== undefined) {
      return this.#expand(fallback, /\\(\$)|\$\{/g, start, depth + 1);
    }
    const value = found ??
      fail(
        "the variable in this ${…} is not set above: pass the real ones as env, or put text in single quotes",
      );
    this.#expanded += value.length;
    return this.#expanded > MAX_EXPANDED ? fail("the variables come to more than 16 MiB") : value;
  }

  #match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#at;
    const found = pattern.exec(this.#file.text);
    this.#at += found?.[0].length ?? 0;
    return found;
  }
}
