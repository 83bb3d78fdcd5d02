import { check, show, STRING } from "../../internal/options.ts";
import { skipGraphemes } from "../../internal/text/graphemes.ts";
import { quotedEnd, unquote } from "../cleaning/_escapes.ts";
import { edgeTest } from "../slicing/_search.ts";

/** The values that {@linkcode sscanf} reads for a template. */
export type Scanned<Template extends string> = string extends Template
  ? (string | number | boolean)[]
  : Template extends `${string}%${infer Verb}${infer Rest}` ? Verb extends "%" ? Scanned<Rest>
    : Verb extends `${number}` ? Scanned<`%${Rest}`>
    : [
      Verb extends "s" | "v" | "q" | "c" ? string : Verb extends "t" ? boolean : number,
      ...Scanned<Rest>,
    ]
  : [];

/** What a verb expects, in words and as a pattern, and the value of a match. */
type Reader = readonly [string, RegExp, (text: string) => number | boolean];

const HEX: Reader = ["a hexadecimal integer", /[+-]?(0x)?[\da-f]+/iy, (text) => parseInt(text, 16)];
const FLOAT: Reader = ["a number", /[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?/iy, Number];
const READERS: Record<string, Reader> = {
  d: ["an integer", /[+-]?\d+/y, Number],
  x: HEX,
  X: HEX,
  o: ["an octal integer", /[+-]?(0o)?[0-7]+/iy, (text) => parseInt(text.replace(/0o/i, ""), 8)],
  b: ["a binary integer", /[+-]?(0b)?[01]+/iy, (text) => parseInt(text.replace(/0b/i, ""), 2)],
  U: ["a code point such as U+0041", /U\+[\da-f]+/iy, (text) => parseInt(text.slice(2), 16)],
  t: ["true or false", /true|false/iy, (text) => text.length === 4],
  f: FLOAT,
  e: FLOAT,
  E: FLOAT,
  g: FLOAT,
  G: FLOAT,
};

/** White space, a verb with its width, or literal text, in which `%%` is one `%`. */
const TOKEN = /(\s+)|%(%)|%([1-9]\d*)?([^]?)|([^%\s]+)/gu;

/**
 * Reads values from text: the reverse of {@linkcode sprintf}.
 *
 * `%d %x %X %o %b %U` give safe integers, `%f %e %E %g %G` numbers, `%t` a boolean, `%q` the
 * contents of quotes, and `%c` one grapheme. `%s` and `%v` read up to white space, or up to the
 * template's next literal text. A width is the most graphemes to read. White space in the template
 * stands for any run of it, and every verb but `%c` skips it. Only white space may be left over.
 *
 * @example
 * ```ts
 * import { sscanf } from "@scope/kit/txt";
 * import { assertEquals, assertThrows } from "@std/assert";
 *
 * assertEquals(sscanf("!3F question", "!%x %s"), [63, "question"]);
 * assertEquals(sscanf("port=8080", "%s=%d"), ["port", 8080]);
 * assertThrows(() => sscanf("12px", "%d"), SyntaxError, "at position 2");
 * ```
 *
 * @throws {SyntaxError} If the text does not match. The message gives the position, as a string
 * index.
 * @throws {TypeError} If the template has an unknown verb.
 */
export function sscanf<Template extends string>(
  text: string,
  template: Template,
): Scanned<Template> {
  check("scan", "the text", STRING, text);
  const tokens = [...template.matchAll(TOKEN)];
  const unknown = tokens.find(([, , , , verb]) =>
    verb !== undefined && !(Object.hasOwn(READERS, verb) || /[svqc]/.test(verb))
  );
  if (unknown) throw new TypeError(`Cannot scan: unknown verb ${show(unknown[0])} in the template`);

  const scanner = new Scanner(text);
  const values = [];
  for (const [i, [, space, percent, width, verb, literal]] of tokens.entries()) {
    if (space !== undefined) scanner.space(i > 0);
    else if (verb === undefined) scanner.literal(percent ?? literal);
    else {values.push(
        scanner.value(verb, Number(width ?? 0), tokens[i + 1]?.[2] ?? tokens[i + 1]?.[5]),
      );}
  }
  scanner.end();
  return values as Scanned<Template>;
}

class Scanner {
  readonly #text: string;
  readonly #isEdge: (offset: number) => boolean;
  #at = 0;

  constructor(text: string) {
    this.#text = text;
    this.#isEdge = edgeTest(text);
  }

  space(required: boolean): void {
    const end = this.#endOf(/\s*/y, this.#text);
    if (required && end === this.#at && end < this.#text.length) this.#fail("white space");
    this.#at = end;
  }

  literal(text: string): void {
    this.#take(this.#text.startsWith(text, this.#at) ? this.#at + text.length : -1, show(text));
  }

  end(): void {
    this.space(false);
    if (this.#at < this.#text.length) this.#fail("the end");
  }

  /** Reads one verb. `stop` is the literal text that comes next in the template. */
  value(verb: string, width: number, stop: string | undefined): string | number | boolean {
    if (verb === "c") {
      return this.#take(skipGraphemes(this.#text, this.#at, width || 1), "a character");
    }
    this.space(false);
    const start = this.#at;
    const text = width ? this.#text.slice(0, skipGraphemes(this.#text, start, width)) : this.#text;
    if (verb === "q") return unquote(this.#take(quotedEnd(text, start), "quoted text"));
    if (verb === "s" || verb === "v") {
      let end = start;
      while (end < text.length && !/\s/.test(text[end]) && !(stop && text.startsWith(stop, end))) {
        end++;
      }
      return this.#take(end, "a word");
    }
    const [expected, pattern, convert] = READERS[verb];
    const value = convert(this.#take(this.#endOf(pattern, text), expected));
    const inRange = pattern === FLOAT[1] ? Number.isFinite : Number.isSafeInteger;
    if (typeof value === "boolean" || inRange(value)) return value;
    this.#at = start;
    this.#fail(`${expected} in the safe range`);
  }

  #endOf(pattern: RegExp, text: string): number {
    pattern.lastIndex = this.#at;
    return pattern.test(text) ? pattern.lastIndex : -1;
  }

  /** Moves on to `end`, which must be further, and not inside a character. */
  #take(end: number, expected: string): string {
    if (end <= this.#at || !this.#isEdge(end)) this.#fail(expected);
    return this.#text.slice(this.#at, this.#at = end);
  }

  #fail(expected: string): never {
    const found = this.#at < this.#text.length ? show(this.#text.slice(this.#at)) : "the end";
    throw new SyntaxError(
      `Cannot scan: expected ${expected} at position ${this.#at}, not ${found}`,
    );
  }
}
