// Which of some languages serve a reader who asks for one.
import type { Rule } from "../options/rules.ts";
import { memoize } from "../text/memoize.ts";

/** Longer than any tag in use. It bounds what a request's header can cost. */
const MAX_TAG_LENGTH = 64;

interface Tag {
  /** In its usual spelling: `pt_br` is `pt-BR`. */
  name: string;
  language: string;
  /** The script and the region that it names or implies: `zh-TW` is written in `Hant`. */
  script?: string;
  region?: string;
}

/** Undefined for text that is no language tag. It also reads POSIX's `pt_BR.UTF-8`. */
export const parseTag: (text: string) => Tag | undefined = /* @__PURE__ */ memoize((text) => {
  if (text.length > MAX_TAG_LENGTH) return undefined;
  try {
    const locale = new Intl.Locale(text.trim().replace(/[.@].*/s, "").replaceAll("_", "-"));
    const { script, region } = locale.maximize();
    return { name: locale.baseName, language: locale.language, script, region };
  } catch {
    return undefined;
  }
});

export const TAG: Rule = [
  'a language tag such as "en" or "pt-BR"',
  (value) => typeof value === "string" && parseTag(value) !== undefined,
];

/** Whether `tag` is `range`, or a variety of it. */
export function isWithin(tag: string, range: string): boolean {
  return tag === range || tag.startsWith(range + "-");
}

/** The available tags in the same language as the wanted one, the closest first. */
export function relatives(wanted: string, available: Iterable<string>): string[] {
  const target = parseTag(wanted);
  if (target === undefined) return [];
  const closeness = (candidate: string) => {
    const { name, script, region } = parseTag(candidate)!;
    // The script matters most, because a reader may not be able to read another one.
    return (script === target.script ? 1000 : 0) +
      (isWithin(target.name, name) ? 2 + name.length : region === target.region ? 1 : 0);
  };
  return [...available].filter((tag) => parseTag(tag)?.language === target.language)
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
