import { keyRuleOf } from "./keys/key_rule.ts";
import { type Judge, judgeName } from "./keys/names.ts";
import type { Find } from "./mask.ts";
import type { Redaction } from "./redaction.ts";
import { namedValues } from "./text/named_values.ts";
import { plainSearch, type TextRule } from "./text/rule.ts";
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
