import { check, STRING } from "../internal/options.ts";
import { graphemesOf } from "../internal/text/graphemes.ts";
import { display } from "../internal/values/display.ts";
import { IterableList } from "../internal/values/iterable_list.ts";
import { camelCase } from "./case/camel_case.ts";
import { capitalize } from "./case/capitalize.ts";
import { constantCase } from "./case/constant_case.ts";
import { kebabCase } from "./case/kebab_case.ts";
import { pascalCase } from "./case/pascal_case.ts";
import { snakeCase } from "./case/snake_case.ts";
import { words } from "./case/words.ts";
import { deburr, type DeburrOptions } from "./cleaning/deburr.ts";
import { escapeHtml } from "./cleaning/escape_html.ts";
import { quote } from "./cleaning/quote.ts";
import { squish } from "./cleaning/squish.ts";
import { trimPrefix } from "./cleaning/trim_prefix.ts";
import { trimSuffix } from "./cleaning/trim_suffix.ts";
import { displayWidth } from "./columns/display_width.ts";
import { ellipsizeColumns } from "./columns/ellipsize_columns.ts";
import { padColumns } from "./columns/pad_columns.ts";
import { fill } from "./formatting/fill.ts";
import { format } from "./formatting/format.ts";
import type { NumberOptions } from "./numbers/options.ts";
import { round, type RoundOptions } from "./numbers/round.ts";
import { thousands } from "./numbers/thousands.ts";
import { toBigInt } from "./numbers/to_big_int.ts";
import { toBool } from "./numbers/to_bool.ts";
import { toFloat } from "./numbers/to_float.ts";
import { toInt } from "./numbers/to_int.ts";
import { toUint } from "./numbers/to_uint.ts";
import { keyValue } from "./parsers/key_value.ts";
import { type MessageType, messageType } from "./parsers/message_type.ts";
import { pathBase } from "./parsers/path_base.ts";
import { pathExt } from "./parsers/path_ext.ts";
import { pathJoin } from "./parsers/path_join.ts";
import { tagValue } from "./parsers/tag_value.ts";
import { sprintf } from "./printf/sprintf.ts";
import { splitAt } from "./slicing/_search.ts";
import { between } from "./slicing/between.ts";
import { count } from "./slicing/count.ts";
import { ellipsize } from "./slicing/ellipsize.ts";
import { substring, type SubstringOptions } from "./slicing/substring.ts";
import { truncate } from "./slicing/truncate.ts";
import { truncateName } from "./slicing/truncate_name.ts";

export type { TextChain, TextList };

/** Starts a chain over a list of texts, as {@linkcode TextChain.split} gives one. */
export function text(values: readonly unknown[]): TextList;
/**
 * Starts a chain of steps over a value, printed as {@linkcode format} would print it. Each step
 * returns a new chain. A bundle that has `text` has every function that it chains.
 *
 * @example
 * ```ts
 * import { text } from "@scope/kit/txt";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(text(" Hóla Múndo ").squish().deburr().lower().toString(), "hola mundo");
 * assertEquals(`${text("a,b").split(",").map((part) => part.quote()).join("+")}`, '"a"+"b"');
 * ```
 */
export function text(value: unknown): TextChain;
export function text(value: unknown): TextChain | TextList {
  return Array.isArray(value) ? new TextList(value.map(display)) : new TextChain(display(value));
}

/** A text, and the steps that make another from it. {@linkcode text} makes one. */
class TextChain {
  readonly #text: string;

  /** Use {@linkcode text}. */
  constructor(text: string) {
    this.#text = text;
  }

  /** Any step of your own: `step` gets the text, then `args`, and must return text. */
  pipe<Args extends unknown[]>(
    step: (text: string, ...args: Args) => string | TextChain,
    ...args: Args
  ): TextChain {
    return new TextChain(resultOf(step(this.#text, ...args)));
  }

  /** Removes white space from both ends. */
  trim(): TextChain {
    return new TextChain(this.#text.trim());
  }

  /** Puts it in lower case. */
  lower(): TextChain {
    return new TextChain(this.#text.toLowerCase());
  }

  /** Puts it in upper case. */
  upper(): TextChain {
    return new TextChain(this.#text.toUpperCase());
  }

  /**
   * Replaces every occurrence of a string that {@linkcode count} would count, or what a pattern
   * matches. The replacement is plain text: `$1` stays `$1`.
   */
  replace(search: string | RegExp, replacement: string): TextChain {
    return new TextChain(
      typeof search === "string"
        ? splitAt(this.#text, search).join(replacement)
        : this.#text.replace(search, () => replacement),
    );
  }

  /** Repeats it. */
  repeat(times: number): TextChain {
    return new TextChain(this.#text.repeat(times));
  }

  /** Adds values to its end. */
  append(...values: unknown[]): TextChain {
    return new TextChain(this.#text + values.map(display).join(""));
  }

  /** Adds values to its start. */
  prepend(...values: unknown[]): TextChain {
    return new TextChain(values.map(display).join("") + this.#text);
  }

  /** Splits it at a string or a pattern, into graphemes for `""`, or by default at white space. */
  split(separator?: string | RegExp): TextList {
    const whole = this.#text;
    if (separator === undefined) return new TextList(whole.match(/\P{White_Space}+/gu) ?? []);
    if (separator === "") return new TextList(graphemesOf(whole));
    return new TextList(
      typeof separator === "string" ? splitAt(whole, separator) : whole.split(separator),
    );
  }

  /** See {@linkcode words}. */
  words(): TextList {
    return new TextList(words(this.#text));
  }

  /** See {@linkcode camelCase}. */
  camelCase(): TextChain {
    return this.pipe(camelCase);
  }

  /** See {@linkcode pascalCase}. */
  pascalCase(): TextChain {
    return this.pipe(pascalCase);
  }

  /** See {@linkcode snakeCase}. */
  snakeCase(): TextChain {
    return this.pipe(snakeCase);
  }

  /** See {@linkcode constantCase}. */
  constantCase(): TextChain {
    return this.pipe(constantCase);
  }

  /** See {@linkcode kebabCase}. */
  kebabCase(): TextChain {
    return this.pipe(kebabCase);
  }

  /** See {@linkcode capitalize}. */
  capitalize(): TextChain {
    return this.pipe(capitalize);
  }

  /** See {@linkcode squish}. */
  squish(): TextChain {
    return this.pipe(squish);
  }

  /** See {@linkcode deburr}. */
  deburr(options?: DeburrOptions): TextChain {
    return this.pipe(deburr, options);
  }

  /** See {@linkcode trimPrefix}. */
  trimPrefix(prefix: string): TextChain {
    return this.pipe(trimPrefix, prefix);
  }

  /** See {@linkcode trimSuffix}. */
  trimSuffix(suffix: string): TextChain {
    return this.pipe(trimSuffix, suffix);
  }

  /** See {@linkcode quote}. */
  quote(): TextChain {
    return this.pipe(quote);
  }

  /** See {@linkcode escapeHtml}. */
  escapeHtml(): TextChain {
    return this.pipe(escapeHtml);
  }

  /** See {@linkcode between}. */
  between(open: string, close: string): TextChain {
    return this.pipe(between, open, close);
  }

  /** See {@linkcode substring}. */
  substring(start: number, length?: number, options?: SubstringOptions): TextChain {
    return this.pipe(substring, start, length, options);
  }

  /** See {@linkcode truncate}. */
  truncate(maxBytes: number, suffix?: string): TextChain {
    return this.pipe(truncate, maxBytes, suffix);
  }

  /** See {@linkcode ellipsize}. */
  ellipsize(graphemes: number, suffix?: string): TextChain {
    return this.pipe(ellipsize, graphemes, suffix);
  }

  /** See {@linkcode ellipsizeColumns}. */
  ellipsizeColumns(columns: number, suffix?: string): TextChain {
    return this.pipe(ellipsizeColumns, columns, suffix);
  }

  /** See {@linkcode padColumns}. */
  padColumns(columns: number, align?: "left" | "right" | "center"): TextChain {
    return this.pipe(padColumns, columns, align);
  }

  /** See {@linkcode truncateName}. */
  truncateName(perWord: number, width: number): TextChain {
    return this.pipe(truncateName, perWord, width);
  }

  /** See {@linkcode format}. */
  format(...values: unknown[]): TextChain {
    return this.pipe(format, ...values);
  }

  /** See {@linkcode fill}. */
  fill(values: object): TextChain {
    return this.pipe(fill, values);
  }

  /** See {@linkcode sprintf}. */
  sprintf(...values: unknown[]): TextChain {
    return this.pipe(sprintf, ...values);
  }

  /** See {@linkcode round}. */
  round(places?: number, options?: RoundOptions): TextChain {
    return this.pipe(round, places, options);
  }

  /** See {@linkcode thousands}. */
  thousands(locale?: string): TextChain {
    return this.pipe(thousands, locale);
  }

  /** See {@linkcode pathBase}. */
  pathBase(): TextChain {
    return this.pipe(pathBase);
  }

  /** See {@linkcode pathExt}. */
  pathExt(): TextChain {
    return this.pipe(pathExt);
  }

  /** See {@linkcode pathJoin}. */
  pathJoin(...parts: string[]): TextChain {
    return this.pipe(pathJoin, ...parts);
  }

  /** Ends the chain with {@linkcode count}. */
  count(search: string): number {
    return count(this.#text, search);
  }

  /** Ends the chain with its {@linkcode displayWidth}. */
  displayWidth(): number {
    return displayWidth(this.#text);
  }

  /** Ends the chain with {@linkcode toInt}. */
  toInt(options?: NumberOptions): number {
    return toInt(this.#text, options);
  }

  /** Ends the chain with {@linkcode toUint}. */
  toUint(options?: NumberOptions): number {
    return toUint(this.#text, options);
  }

  /** Ends the chain with {@linkcode toFloat}. */
  toFloat(options?: NumberOptions): number {
    return toFloat(this.#text, options);
  }

  /** Ends the chain with {@linkcode toBigInt}. */
  toBigInt(options?: NumberOptions): bigint {
    return toBigInt(this.#text, options);
  }

  /** Ends the chain with {@linkcode toBool}. */
  toBool(): boolean {
    return toBool(this.#text);
  }

  /** Ends the chain with {@linkcode keyValue}. */
  keyValue(separator?: string): [key: string, value: string] | undefined {
    return keyValue(this.#text, separator);
  }

  /** Ends the chain with {@linkcode tagValue}. */
  tagValue(key: string): string | undefined {
    return tagValue(this.#text, key);
  }

  /** Ends the chain with {@linkcode messageType}. */
  messageType(): MessageType {
    return messageType(this.#text);
  }

  /** The text. */
  toString(): string {
    return this.#text;
  }

  /** The text, for `JSON.stringify` and the logger. */
  toJSON(): string {
    return this.#text;
  }
}

/** A list of texts in a chain. */
class TextList extends IterableList<string> {
  readonly #items: readonly string[];

  /** Use {@linkcode text}. */
  constructor(items: readonly string[]) {
    super(items);
    this.#items = items;
  }

  /** Puts each item through steps of its own. */
  map(steps: (item: TextChain, index: number) => TextChain | string): TextList {
    return new TextList(this.#items.map((item, i) => resultOf(steps(new TextChain(item), i))));
  }

  /** Keeps the items that pass a test. */
  filter(test: (item: string, index: number) => unknown): TextList {
    return new TextList(this.#items.filter((item, i) => test(item, i)));
  }

  /** Makes one text of the items. */
  join(separator: string = " "): TextChain {
    return new TextChain(this.#items.join(separator));
  }

  /** The items, in a new array. */
  toArray(): string[] {
    return [...this.#items];
  }

  /** The items, for `JSON.stringify` and the logger. */
  toJSON(): string[] {
    return this.toArray();
  }

  /** The items with spaces between them. */
  override toString(): string {
    return this.#items.join(" ");
  }
}

/** A step that forgot its `return` must not turn the text into "undefined". */
function resultOf(result: string | TextChain): string {
  if (result instanceof TextChain) return result.toString();
  check("continue a chain", "a step's result", STRING, result);
  return result;
}
