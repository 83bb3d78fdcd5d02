// One language's lines, by dotted key.
import { isObject, problem, type Rule } from "../options.ts";
import { titleLetter } from "../text/graphemes.ts";
import { display } from "../values/display.ts";

const MAX_DEPTH = 64;
const LINE: Rule = { expected: "a string, or an object of lines", test: () => false };

/** Gives the lines in an object by dotted key, and calls `fail` for each that is not one. */
export function linesByKey(
  lines: object,
  fail: (cause: string, holder: object, key: string) => void,
  isGroup: (value: unknown) => boolean = (value) => isObject(value) && !Array.isArray(value),
  flat: Map<string, string> = new Map(),
  prefix = "",
  ancestors: object[] = [],
): Map<string, string> {
  for (const [name, value] of Object.entries(lines)) {
    const key = prefix + name;
    if (typeof value === "string") {
      if (flat.has(key)) fail(`the line "${key}" is given twice`, lines, name);
      flat.set(key, value);
    } else if (!isGroup(value)) {
      fail(problem(`"${key}"`, LINE, value), lines, name);
    } else if (ancestors.length + 1 === MAX_DEPTH || ancestors.includes(value)) {
      fail(`"${key}" contains itself, or is nested more than ${MAX_DEPTH} deep`, lines, name);
    } else {
      linesByKey(value, fail, isGroup, flat, key + ".", [...ancestors, lines]);
    }
  }
  return flat;
}

export class Language {
  readonly tag: string;
  /** Each line, with the number of the load that brought it. */
  readonly #lines = new Map<string, { text: string; load: number }>();
  #loads = 0;
  #plurals: Intl.PluralRules | undefined;

  constructor(tag: string) {
    this.tag = tag;
  }

  load(lines: Map<string, string>): void {
    const load = ++this.#loads;
    for (const [key, text] of lines) this.#lines.set(key, { text, load });
  }

  /** The line for a key: its plural form, if it has them, for `count`. */
  line(key: string, count: unknown): string | undefined {
    const plain = this.#lines.get(key);
    const other = this.#lines.get(key + ".other");
    // A plain line that was loaded later replaces the plural forms.
    if (plain && (!other || count === undefined || plain.load > other.load)) return plain.text;
    if (!other || count === undefined) return other?.text;
    const form = this.#formsOf(count).map((name) => this.#lines.get(`${key}.${name}`)).find(
      Boolean,
    );
    return (form ?? other).text;
  }

  #formsOf(count: unknown): string[] {
    const text = display(count);
    // "1.0 miles": the decimals that are shown are part of the rule.
    const places = typeof count === "string" ? /\.(\d{1,20})$/.exec(text)?.[1].length : undefined;
    // The rules look at no more than the last seven digits, which a number may not hold exactly.
    const number = Number(/^-?\d{16,}$/.test(text) ? "1" + text.slice(-9) : text || NaN);
    // For a language that it does not know, Intl would use the machine's.
    const tags = [this.tag, "en"];
    const rules = places === undefined
      ? this.#plurals ??= new Intl.PluralRules(tags, { maximumFractionDigits: 20 })
      : new Intl.PluralRules(tags, { minimumFractionDigits: places });
    return number === 0 ? ["zero", rules.select(0)] : [rules.select(number)];
  }
}

/** `:name`. A name is Latin letters, digits and `_`, read whole. */
const COLON = /:([\p{sc=Latin}_][\p{sc=Latin}\d_]*)/u;
/** `{name}` and `{user.name}`, as vue-i18n and ICU write them. */
const BRACES = /\{\s*([^\s{},:]{1,200})\s*\}/u;
/** i18next's `{{name}}`, `{{user.name}}`, `{{- name}}` and `{{name, format}}`. */
const DOUBLE_BRACES = /\{\{-?\s*([^\s{},:]{1,200})\s*(?:,[^{}]{0,200})?\}\}/gu;

const PLACEHOLDER =
  /* @__PURE__ */ (() =>
    new RegExp(`${COLON.source}|${BRACES.source}|${DOUBLE_BRACES.source}`, "gu"))();

/**
 * Replaces each `:name`, `{name}` and `{{name}}` that `values` has, in one pass, so that a value is
 * never read as a placeholder. `:Name` gives the value a capital, and `:NAME` puts it in capitals, by
 * the rules of the line's language.
 */
export function interpolate(
  line: string,
  values: Readonly<Record<string, unknown>>,
  language = "en",
): string {
  let usesBraces: boolean | undefined;
  return line.replace(PLACEHOLDER, (placeholder, name, single, double, at) => {
    if (name === undefined) return valueAt(values, single ?? double) ?? placeholder;
    // The colon of `host:port (default {port})` is text, but that of Laravel's `v:version` is not.
    if (/\w/.test(line.charAt(at - 1)) && (usesBraces ??= hasBraces(line, values))) {
      return placeholder;
    }
    if (Object.hasOwn(values, name)) return display(values[name]);
    if (/^\p{Ll}/u.test(name)) return placeholder;
    for (const recase of [capitals, firstCapital]) {
      const key = Object.keys(values).find((key) => recase(key, "en") === name);
      if (key !== undefined) return recase(display(values[key]), language);
    }
    return placeholder;
  });
}

/** Replaces each `{{name}}` that `values` has. To i18next, all else is text. */
export function interpolateI18next(line: string, values: object): string {
  return line.replace(DOUBLE_BRACES, (placeholder, path) => valueAt(values, path) ?? placeholder);
}

function hasBraces(line: string, values: object): boolean {
  return [...line.matchAll(PLACEHOLDER)].some(([, name, single, double]) =>
    name === undefined && valueAt(values, single ?? double) !== undefined
  );
}

function valueAt(values: unknown, path: string): string | undefined {
  for (const key of Object.hasOwn(values as object, path) ? [path] : path.split(".")) {
    if (!isObject(values) || !Object.hasOwn(values, key)) return undefined;
    values = values[key];
  }
  return display(values);
}

function capitals(text: string, language: string): string {
  return text.toLocaleUpperCase(language);
}

function firstCapital(text: string, language: string): string {
  // Of the languages' own rules, only the dotted İ holds for a first letter: Greek keeps its accent.
  return text.replace(
    /^./u,
    (letter) => letter === "i" ? capitals(letter, language) : titleLetter(letter),
  );
}
