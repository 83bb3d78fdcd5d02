import { flatten, interpolate, Language } from "../../internal/language/lines.ts";
import { negotiate } from "../../internal/language/negotiate.ts";
import { fallbacks, parseTag, relatives, TAG } from "../../internal/language/tags.ts";
import { OBJECT, problem, problemsOf, refuse } from "../../internal/options/rules.ts";
import { memoize } from "../../internal/text/memoize.ts";
import type { LineKey, Lines } from "./lines.ts";

/** Options for {@linkcode createCatalog}. */
export interface CatalogOptions<
  Default extends string = string,
  Languages extends Record<string, Lines> = Record<string, Lines>,
> {
  /** The language for readers whose own is missing, and for lines that are missing from theirs. */
  defaultLanguage: Default;
  /** Each language's lines, by its tag. More can be loaded later. */
  languages?: Languages;
}

/** Lines in several languages. It has no current language: each call names one. */
export interface Catalog<Key extends string = string> {
  /** The default language's tag. */
  readonly defaultLanguage: string;
  /** Every language's tag, the default first, spelt as is usual: `pt-BR`. */
  readonly languages: readonly string[];
  /**
   * Returns the line for a key, with each `:name` replaced from `values`. `values.count` picks a
   * plural form. The line is sought in the language, in its other varieties, and in the default
   * language. If none has it, the key is returned.
   */
  translate(language: string, key: Key, values?: Readonly<Record<string, unknown>>): string;
  /**
   * Whether {@linkcode Catalog.translate} would find a line for a key. With `fallback: false`, a
   * line that only the default language has does not count.
   */
  has(language: string, key: string, options?: { fallback?: boolean }): key is Key;
  /**
   * Returns the catalog's best language for an `Accept-Language` header, of which it reads the
   * first 64 entries. Without a match it returns the default language.
   */
  detect(acceptLanguage: string | null | undefined): string;
  /**
   * Adds lines to a language, new or not, in place of earlier ones with the same keys. It returns
   * this catalog, typed with the new keys too.
   *
   * @throws {TypeError} If the tag or a line is not valid. Then nothing is loaded.
   */
  load<More extends Lines>(language: string, lines: More): Catalog<Key | LineKey<More>>;
}

/**
 * Makes a catalog of translations. Where the default language's lines are a literal, their keys are
 * the only ones that compile.
 *
 * @example
 * ```ts
 * import { createCatalog } from "@scope/kit/txt";
 * import { assertEquals } from "@std/assert";
 *
 * const catalog = createCatalog({
 *   defaultLanguage: "en",
 *   languages: {
 *     en: { hello: "Hello, :name", cart: { items: { one: "One item", other: ":count items" } } },
 *     es: { hello: "Hola, :name" },
 *   },
 * });
 * const language = catalog.detect("es-MX, en;q=0.8");
 * assertEquals(catalog.translate(language, "hello", { name: "Ada" }), "Hola, Ada");
 * assertEquals(catalog.translate(language, "cart.items", { count: 2 }), "2 items");
 * ```
 *
 * @throws {TypeError} For a bad tag, line or option, with all the problems in its message.
 */
export function createCatalog<
  Default extends string,
  Languages extends Record<string, Lines> = Record<string, Lines>,
>(
  options: CatalogOptions<Default, Languages>,
): Catalog<Default extends keyof Languages ? LineKey<Languages[Default]> : string> {
  const problems = problemsOf(options, { defaultLanguage: TAG, languages: OBJECT });
  if (options?.defaultLanguage === undefined) problems.push("defaultLanguage is missing");
  const given = Object.entries(OBJECT[1](options?.languages) ? options.languages! : {})
    .map(([tag, lines]) => [tag, linesOf(tag, lines, problems)] as const);
  refuse("create catalog", problems);

  const defaultLanguage = parseTag(options.defaultLanguage)!.name;
  const languages = new Map<string, Language>();
  let tags: readonly string[];
  let orderFor: (language: string) => Language[];
  let ownFor: (language: string) => Language[];

  function add(tag: string, lines: Map<string, string>): void {
    const { name } = parseTag(tag)!;
    if (!languages.has(name)) languages.set(name, new Language(name));
    languages.get(name)!.load(lines);
    tags = Object.freeze([...languages.keys()]);
    orderFor = memoize((language) =>
      fallbacks(language, defaultLanguage, tags).map((name) => languages.get(name)!)
    );
    ownFor = memoize((language) => relatives(language, tags).map((name) => languages.get(name)!));
  }
  add(defaultLanguage, new Map());
  for (const [tag, lines] of given) add(tag, lines);

  function find(language: string, key: string, count?: unknown): string | undefined {
    for (const candidate of orderFor(String(language))) {
      const line = candidate.line(key, count);
      if (line !== undefined) return line;
    }
    return undefined;
  }

  const catalog: Catalog = {
    defaultLanguage,
    get languages() {
      return tags;
    },
    translate(language, key, values) {
      const line = find(language, key, values?.count);
      return line === undefined ? key : values ? interpolate(line, values) : line;
    },
    has: (language, key, options): key is string =>
      options?.fallback === false
        ? ownFor(String(language)).some((own) => own.line(key, undefined) !== undefined)
        : find(language, key) !== undefined,
    detect: (header) => negotiate(header ?? "", tags) ?? defaultLanguage,
    load(tag, lines) {
      const problems: string[] = [];
      const flat = linesOf(tag, lines, problems);
      refuse("load language", problems);
      add(tag, flat);
      return catalog;
    },
  };
  return catalog as Catalog<never>;
}

function linesOf(tag: string, lines: Lines, problems: string[]): Map<string, string> {
  if (!TAG[1](tag)) problems.push(problem("a language", TAG, tag));
  if (OBJECT[1](lines)) return flatten(lines, (cause) => problems.push(`in ${tag}, ${cause}`));
  problems.push(problem(`the lines of ${tag}`, OBJECT, lines));
  return new Map();
}
