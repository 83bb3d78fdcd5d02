import { keyRuleOf } from "./keys/key_rule.ts";
import { type Judge, judgeName } from "./keys/names.ts";
import { type Find, forgetLastMatch, type Span } from "./mask.ts";
import type { Redaction } from "./redaction.ts";
import { namedValues } from "./text/named_values.ts";
import type { TextRule } from "./text/rule.ts";
import { table } from "./text/table.ts";

/** Every rule that finds credentials in text. `judge` knows the user's own `keys`. */
export function credentialRules(judge: Judge, keys: readonly string[]): TextRule[] {
  return [...table(judge), namedValues(judge, keys)];
}

/** What is hidden with no options, given a way to run the rules on a text. */
export function defaultRedaction(search: (rules: () => TextRule[]) => Find): Redaction {
  const find = search(() => credentialRules(judgeName, []));
  return {
    judge: judgeName,
    ruleFor: (key) => keyRuleOf(key, judgeName),
    inText: find,
    inKey: find,
    inUrl: find,
    inValues: () => undefined,
  };
}

/** It hides just what `DEFAULT_REDACTION` does, with less code and more slowly. That suits a page. */
export const SMALL_REDACTION: Redaction = /* @__PURE__ */ defaultRedaction(plainSearch);

/** Asks every rule about every part of a text. The quick test of `search.ts` must find the same. */
export function plainSearch(make: () => readonly TextRule[]): Find {
  let rules: readonly TextRule[] | undefined;
  return (text) => {
    const spans: Span[] = [];
    for (const rule of rules ??= make()) {
      for (let at = 0; at < text.length;) at = Math.max(at + 1, rule.find(text, spans, at, at));
    }
    forgetLastMatch();
    return spans.length > 0 ? spans : undefined;
  };
}
