// Which of some languages serve a reader who asks for one.
import type { Rule } from "../options.ts";
import { memoize } from "../text/memoize.ts";

/** Longer than any tag in use. It bounds what a request's header can cost. */
const MAX_TAG_LENGTH = 64;

/** Languages that have two codes. Engines differ in which of these `Intl.Locale` knows to be one. */
const USUAL_CODES: Record<string, string> = {
  als: "sq",
  arb: "ar",
  azj: "az",
  cmn: "zh",
  ekk: "et",
  in: "id",
  iw: "he",
  ji: "yi",
  jw: "jv",
  khk: "mn",
  kmr: "ku",
  lvs: "lv",
  mo: "ro",
  npi: "ne",
  ory: "or",
  pes: "fa",
  prs: "fa",
  sh: "sr",
  swh: "sw",
  tl: "fil",
  tw: "ak",
  uzn: "uz",
  zsm: "ms",
};

/** The scripts that POSIX names after an `@`, by a word or by their code. */
const SCRIPTS: Record<string, string> = {
  arab: "Arab",
  arabic: "Arab",
  cyrillic: "Cyrl",
  cyrl: "Cyrl",
  deva: "Deva",
  devanagari: "Deva",
  hans: "Hans",
  hant: "Hant",
  latin: "Latn",
  latn: "Latn",
};

interface Tag {
  /** In its usual spelling: `pt_br` is `pt-BR`. */
  name: string;
  /** By its usual code: `tl` is `fil`. */
  language: string;
  /** The script and the region that it names or implies: `zh-TW` is written in `Hant`. */
  script?: string;
  region?: string;
  /** What its name has after those, such as `-valencia` or `-x-formal`. Mostly empty. */
  variant: string;
}

/**
 * Undefined for text that is no language tag. It also reads POSIX's `pt_BR.UTF-8` and `sr@latin`, and
 * `kab-KAB`, as translation tools name a language that has no country of its own.
 */
export const parseTag: (text: string) => Tag | undefined = /* @__PURE__ */ memoize((text) => {
  if (text.length > MAX_TAG_LENGTH) return undefined;
  try {
    const [tag, modifier = ""] = text.trim().replace(/\.[^@]*/g, "").replaceAll("_", "-").split(
      "@",
    );
    const { named, suffix } = readModifier(modifier.toLowerCase());
    const locale = new Intl.Locale(tag.replace(/^([a-z]{3})-\1$/i, "$1") + suffix, {
      script: named,
    });
    const { script, region } = locale.maximize();
    const language = USUAL_CODES[locale.language] ?? locale.language;
    const name = locale.baseName + (/-x-.*/.exec(locale.toString())?.[0] ?? "");
    const variant = /-(x-|\w{5}|\d\w{3}).*/.exec(name)?.[0] ?? "";
    // A private part is spelt with more hyphens, and the name must be readable as a tag again.
    return name.length > MAX_TAG_LENGTH ? undefined : { name, language, script, region, variant };
  } catch {
    return undefined;
  }
});

/** What POSIX writes after an `@`, as the script that it names and the end of a tag. */
function readModifier(modifier: string): { named?: string; suffix: string } {
  // `@euro` and `@collation=phonebook` choose a currency or an order, and not other words.
  if (modifier === "euro" || modifier.includes("=")) return { suffix: "" };
  // Serbian's `@ijekavianlatin` is a variant and a script.
  const word = Object.keys(SCRIPTS).find((word) => modifier.endsWith(word)) ?? "";
  const rest = modifier.slice(0, modifier.length - word.length);
  const parts = rest.match(/[a-z\d]{1,8}/g) ?? [];
  // A tag's variant has five to eight characters. Any other word can only be a private part.
  const isVariant = parts.every((part) => part.length >= 5);
  return { named: SCRIPTS[word], suffix: [isVariant ? "" : "-x", ...parts].join("-") };
}

export const TAG: Rule = {
  expected: 'a language tag such as "en" or "pt-BR"',
  test: (value) => typeof value === "string" && parseTag(value) !== undefined,
};

/** Whether `tag` is `range`, or a variety of it. */
function isWithin(tag: string, range: string): boolean {
  return tag === range || tag.startsWith(range + "-");
}

/** Norwegian, `no`, is written as Bokmål, `nb`, or as Nynorsk, `nn`. Those two are not each other. */
function isSameLanguage(first: string, second: string | undefined): boolean {
  return first === second || /^(no n[bn]|n[bn] no)$/.test(`${first} ${second}`);
}

/** The available tags in the same language as the wanted one, the closest first. */
export function relatives(wanted: string, available: Iterable<string>): string[] {
  const target = parseTag(wanted);
  if (target === undefined) return [];
  const closeness = (candidate: string) => {
    const { name, language, script, region, variant } = parseTag(candidate)!;
    // The script matters most, because a reader may not be able to read another one.
    return (script === target.script ? 10_000 : 0) +
      // Most who ask for Norwegian read Bokmål.
      (language === target.language ? 2000 : language === "nn" ? 0 : 1000) +
      // Valencian is for those who ask for it, whatever region they name.
      (variant === target.variant ? 200 : variant === "" ? 100 : 0) +
      (isWithin(target.name, name) ? 2 + name.length : region === target.region ? 1 : 0);
  };
  return [...available].filter((tag) => isSameLanguage(target.language, parseTag(tag)?.language))
    .sort((a, b) => closeness(b) - closeness(a));
}

/** Where to look for a line, in order: the wanted language's varieties, then the default's. */
export function fallbacks(
  wanted: string,
  fallback: string,
  available: readonly string[],
): string[] {
  return [...new Set([...relatives(wanted, available), ...relatives(fallback, available)])];
}

/** Browsers send a handful. */
const MAX_RANGES = 64;

/** One entry of the header: a tag or `*`, and perhaps its weight. */
const RANGE = /^([^\s;]+)(?:\s*;\s*q\s*=\s*(\d+(?:\.\d*)?|\.\d+))?$/i;

/**
 * The best of the available languages for an `Accept-Language` header, or for POSIX's `LANG` or
 * `LANGUAGE`, whose list has colons. Among equals, the first of them wins. An entry that cannot be
 * read is passed over.
 */
export function negotiate(header: string, available: readonly string[]): string | undefined {
  const ranges: { name: string; weight: number }[] = [];
  for (const entry of header.split(/[,:]/, MAX_RANGES)) {
    const [, text = "", q = "1"] = RANGE.exec(entry.trim()) ?? [];
    const name = text === "*" ? text : parseTag(text)?.name;
    if (name !== undefined && Number(q) <= 1) ranges.push({ name, weight: Number(q) });
  }
  // A language has the weight of the longest range that names it: `en-GB;q=0` refuses no other
  // `en`.
  const longestFirst = ranges.toSorted((a, b) => b.name.length - a.name.length);
  const ownRange = (tag: string) =>
    longestFirst.find(({ name }) => isWithin(parseTag(tag)!.name, name));
  const acceptable = available.filter((tag) => ownRange(tag)?.weight !== 0);

  // Of two with one weight, a language that is named is wanted more than any other.
  ranges.sort((a, b) => b.weight - a.weight || Number(a.name === "*") - Number(b.name === "*"));
  for (const { name, weight } of ranges) {
    if (weight === 0) break;
    const [best] = name === "*"
      ? acceptable.filter((tag) => ownRange(tag) === undefined)
      : relatives(name, acceptable).filter((tag) => {
        // `en, en-GB;q=0.1` asks for English, but for the British kind only as a last resort.
        const own = ownRange(tag);
        return own === undefined || own.name === name || !isWithin(own.name, name);
      });
    if (best !== undefined) return best;
  }
  return acceptable[0];
}
