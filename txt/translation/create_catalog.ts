import {
  interpolate,
  interpolateI18next,
  Language,
  linesByKey,
} from "../../internal/language/lines.ts";
import { fallbacks, negotiate, parseTag, relatives, TAG } from "../../internal/language/tags.ts";
import {
  BOOLEAN,
  FUNCTION,
  OBJECT,
  oneOf,
  problem,
  problemsOf,
  refuse,
  type Rule,
  show,
} from "../../internal/options.ts";
import { memoize } from "../../internal/text/memoize.ts";

/** A language's lines. A nested key and a dotted one mean the same. */
export interface Lines {
  /** A line, or a group of them. */
  readonly [key: string]: string | Lines;
}

/** The last part of a plural line's key: one of the categories of `Intl.PluralRules`. */
export type PluralForm = "zero" | "one" | "two" | "few" | "many" | "other";

/** The dotted keys of some {@linkcode Lines}, or `string` if they are not a literal. */
export type LineKey<L> = string extends keyof L ? string
  : {
    [K in keyof L & (string | number)]: L[K] extends string
      ? K extends `${infer Plural}.${PluralForm}` ? K | Plural : `${K}`
      : `${K}.${LineKey<L[K]>}` | ("other" extends keyof L[K] ? `${K}` : never);
  }[keyof L & (string | number)];

/** Options for {@linkcode createCatalog}. */
export interface CatalogOptions<
  Default extends string = string,
  Languages extends Record<string, Lines> = Record<string, Lines>,
> {
  /** The language for readers whose own is missing, and for lines that are missing from theirs. */
  defaultLanguage: Default;
  /** Each language's lines, by its tag. More can be loaded later. */
  languages?: Languages;
  /**
   * Counts an empty line as missing, because translation tools export one for each line that is
   * not translated yet. An empty line of the default language stays empty. It is on unless it is
   * `false`, which suits files whose lines are empty on purpose.
   */
  fallbackOnEmpty?: boolean;
  /**
   * With `"i18next"`, only `{{name}}` is a placeholder, and keys such as `items_one` and
   * `items_other` are the plural forms of `items`. `$t(…)`, contexts and ordinals are not read.
   */
  syntax?: "i18next";
  /**
   * Makes the text of every line, in place of the catalog's own placeholders. ICU's
   * `{count, plural, …}` needs one, such as a call to the package `intl-messageformat`. `language` is
   * the tag of the language that has the line, which after a fallback is not the reader's.
   */
  format?: (line: string, values: Readonly<Record<string, unknown>>, language: string) => string;
}

/** Lines in several languages. It has no current language: each call names one. */
export interface Catalog<Key extends string = string> {
  /** The default language's tag. */
  readonly defaultLanguage: string;
  /** Every language's tag, the default first, spelt as is usual: `pt-BR`. */
  readonly languages: readonly string[];
  /**
   * Returns the line for a key, with its placeholders filled from `values`. The line is sought in the
   * language, in its other varieties, and in the default language. If none has it, the key is
   * returned, with its placeholders filled if it has a space, and so is a sentence.
   *
   * A placeholder is `:name`, `{name}` or `{{name}}`. One that `values` lacks stays as it is written.
   * In braces, a name may have spaces around it, or be a path such as `user.name`. The format in
   * `{{price, currency}}` is ignored.
   *
   * After a colon, a name is Latin letters, digits and `_`, read whole, so `:name` does not match the
   * start of `:names`. `:Name` gives the value of `name` a capital, and `:NAME` puts it in capitals,
   * unless `values` has that very spelling. In a line whose braces are filled, a colon inside a word,
   * as in `host:port`, is text.
   *
   * `values.count` picks a plural form by `Intl.PluralRules`, for the language that has the line. A
   * `zero` form is used for 0 in any language.
   *
   * @throws {TypeError} If the line has ICU's syntax, such as `{count, plural, …}` or `{n, number}`,
   * and the catalog has no `format`. What `format` throws is passed on.
   */
  translate(language: string, key: Key, values?: Readonly<Record<string, unknown>>): string;
  /**
   * Whether {@linkcode Catalog.translate} would find a line for a key. With `fallback: false`, a
   * line that only the default language has does not count.
   */
  has(language: string, key: string, options?: { fallback?: boolean }): key is Key;
  /**
   * Returns the catalog's best language for an `Accept-Language` header, by its q-values. It reads
   * the first 64 entries, and without a match returns the default language. `en-US` finds `en`, `en`
   * finds `en-US`, `zh-TW` finds `zh-Hant`, and a language with two codes, such as `nb` and `no`, is
   * found by either. A language that is named wins over `*`, so `*, en` gives `en`.
   *
   * It also reads the variables `LANG` and `LANGUAGE`, such as `es_ES.UTF-8` and `es:en`. `C` and
   * `POSIX` name no language, so they give the default.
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
  const problems = problemsOf(options, { defaultLanguage: TAG, languages: OBJECT, ...LINE_RULES });
  if (options?.defaultLanguage === undefined) problems.push("defaultLanguage is missing");
  const given = Object.entries(OBJECT.test(options?.languages) ? options.languages! : {})
    .map(([tag, lines]) => [tag, linesOf(tag, lines, problems)] as const);
  refuse("create catalog", problems);

  const defaultLanguage = parseTag(options.defaultLanguage)!.name;
  const { fallbackOnEmpty = true, format } = options;
  const isI18next = options.syntax === "i18next";
  const fill = isI18next ? interpolateI18next : interpolate;
  const languages = new Map<string, Language>();
  let tags: readonly string[];
  let orderFor: (language: string) => Language[];
  let ownFor: (language: string) => Language[];

  function add(tag: string, lines: Map<string, string>): void {
    const { name } = parseTag(tag)!;
    if (!languages.has(name)) languages.set(name, new Language(name));
    languages.get(name)!.load(isI18next ? withPluralForms(lines) : lines);
    tags = Object.freeze([...languages.keys()]);
    orderFor = memoize((language) =>
      fallbacks(language, defaultLanguage, tags).map((name) => languages.get(name)!)
    );
    ownFor = memoize((language) => relatives(language, tags).map((name) => languages.get(name)!));
  }
  add(defaultLanguage, new Map());
  for (const [tag, lines] of given) add(tag, lines);

  function find(
    candidates: Language[],
    key: string,
    count?: unknown,
  ): { line: string; tag: string } | undefined {
    for (const candidate of candidates) {
      const { tag } = candidate;
      const line = candidate.line(key, count);
      const isUntranslated = fallbackOnEmpty && line === "" && tag !== defaultLanguage;
      if (line !== undefined && !isUntranslated) return { line, tag };
    }
    return undefined;
  }

  const catalog: Catalog = {
    defaultLanguage,
    get languages() {
      return tags;
    },
    translate(language, key, values) {
      const found = find(orderFor(String(language)), key, values?.count);
      // A key that is a sentence, as Laravel's are, is the default language's line.
      if (found === undefined && !/\s/.test(key)) return key;
      const { line, tag } = found ?? { line: key, tag: defaultLanguage };
      if (format) return format(line, values ?? {}, tag);
      const [, kind] = ICU_ARGUMENT.exec(line) ?? [];
      if (kind !== undefined) {
        refuse(`translate ${show(key)}`, [
          `its line in ${tag} has ICU's {…, ${kind}}, so give the catalog a format function, such as one that calls intl-messageformat`,
        ]);
      }
      return values ? fill(line, values, tag) : line;
    },
    has: (language, key, options): key is string =>
      find((options?.fallback === false ? ownFor : orderFor)(String(language)), key) !== undefined,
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
  if (!TAG.test(tag)) problems.push(problem("a language", TAG, tag));
  if (OBJECT.test(lines)) return linesByKey(lines, (cause) => problems.push(`in ${tag}, ${cause}`));
  problems.push(problem(`the lines of ${tag}`, OBJECT, lines));
  return new Map();
}

// How a catalog reads the lines that other tools have written.

/** The start of an ICU argument that has a type. i18next's `{{n, number}}` is not one. */
const ICU_ARGUMENT =
  /(?<!\{)\{\s*[^\s{},:]+\s*,\s*(plural|select|selectordinal|choice|number|date|time|duration|ordinal|spellout)\s*[,}]/;

/** The options that `createCatalog` and `readCatalog` share. */
export const LINE_RULES: Record<string, Rule> = {
  fallbackOnEmpty: BOOLEAN,
  format: FUNCTION,
  syntax: /* @__PURE__ */ oneOf(["i18next"]),
};

/** The lines, with each of i18next's `items_one` also as the plural form `items.one`. */
function withPluralForms(lines: Map<string, string>): Map<string, string> {
  const forms = new Map<string, string>();
  for (const [key, line] of lines) {
    const [, base, form] = /^(.+)_(zero|one|two|few|many|other|plural)$/s.exec(key) ?? [];
    if (base === undefined) continue;
    forms.set(`${base}.${form === "plural" ? "other" : form}`, line);
    // i18next needs no `other`, and uses the plain line for a form that is missing.
    const formOf = (name: string) => lines.get(base + name);
    const one = formOf("_one") ?? formOf("");
    if (one !== undefined) forms.set(`${base}.one`, one);
    const other = formOf("_other") ?? formOf("_plural") ?? formOf("") ?? formOf("_many");
    if (other !== undefined) forms.set(`${base}.other`, other);
  }
  return new Map([...forms, ...lines]);
}
