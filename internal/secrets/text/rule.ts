import { type Find, forgetLastMatch, type Span } from "../mask.ts";

/** One way to find secrets in a text. */
export interface TextRule {
  readonly name: string;
  /** Literal texts. The rule can find nothing in a text that has none of them. */
  readonly needs: readonly string[];
  /** Whether those are words of a name, and so count in any letter case and with separators. */
  readonly needsWords?: boolean;
  /**
   * Adds what it finds to `spans`, and returns the offset up to which it need not be asked again.
   * Most rules search the whole text at once.
   *
   * @param at The offset of a character in what the rule needs.
   * @param from What the last call for this text returned, or 0.
   */
  find(text: string, spans: Span[], at: number, from: number): number;
}

/**
 * A rule whose pattern ends with the secret, which is its first group. A match without that group
 * only skips text: no pattern may read the same text again from many starts, which would take
 * quadratic time.
 *
 * @param accepts A further test of the secret.
 */
export function rule(
  name: string,
  needs: readonly string[],
  given: RegExp | string,
  accepts?: (secret: string, match: string) => boolean,
): TextRule {
  let pattern: RegExp | undefined;
  return {
    name,
    needs,
    find(text, spans) {
      pattern ??= new RegExp(given, "g");
      for (let match; (match = pattern.exec(text));) {
        const [all, secret] = match;
        if (!secret || accepts?.(secret, all) === false) continue;
        spans.push([pattern.lastIndex - secret.length, pattern.lastIndex]);
      }
      return text.length;
    },
  };
}

/** What stands before a token: the start of a word, or an escape such as `%20` or `\n`. */
export const WORD_START: string = /* @__PURE__ */ (() => /(?:\b|_|%\w\w|\\[nrt])/.source)();

/** The rule for tokens that start with one of their issuer's prefixes, and go on with `rest`. */
export function token(issuer: string, prefixes: string, rest: RegExp): TextRule {
  const needs = prefixes.split(" ");
  const any = needs.join("|").replaceAll(".", "\\.");
  return rule(issuer, needs, `${WORD_START}((?:${any})${rest.source})`);
}

/** Searches with no table: it looks for what each rule needs, and then asks that rule. */
export function plainSearch(make: () => readonly TextRule[]): Find {
  let rules: readonly TextRule[] | undefined;
  return (text) => {
    const spans: Span[] = [];
    for (const rule of rules ??= make()) {
      if (!rule.needsWords && !rule.needs.some((need) => text.includes(need))) continue;
      for (let at = 0; at < text.length;) at = Math.max(at + 1, rule.find(text, spans, at, at));
    }
    forgetLastMatch();
    return spans.length > 0 ? spans : undefined;
  };
}
