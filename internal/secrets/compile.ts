import type { OwnSecrets } from "../globals/registry.ts";
import { credentialRules, defaultRedaction } from "./credentials.ts";
import { ALWAYS } from "./keys/guards.ts";
import { keyRuleOf } from "./keys/key_rule.ts";
import { type Judge, judgeName } from "./keys/names.ts";
import { type Find, joinSpans } from "./mask.ts";
import type { Redaction } from "./redaction.ts";
import { knownValues } from "./text/known_values.ts";
import { namedValues } from "./text/named_values.ts";
import { withPatterns } from "./text/patterns.ts";
import { lazySearch } from "./text/search.ts";

/** What is added to the default rules, or taken from them. `RedactOptions` describes each. */
export interface Adjustments {
  keys?: readonly string[];
  allow?: readonly string[];
  text?: boolean;
  values?: readonly string[];
  patterns?: readonly RegExp[];
}

export function compileRedaction(
  { keys = [], allow = [], text = true, values = [], patterns = [] }: Adjustments,
): Redaction {
  if (text && keys.length + allow.length + values.length + patterns.length === 0) {
    return DEFAULT_REDACTION;
  }
  const ownKeys = [...keys]; // the search is made later, and the caller's array may change
  const [isOwn, isAllowed] = [keys, allow].map(listed);
  const judge: Judge = (key) => isOwn(key) ? ALWAYS : isAllowed(key) ? undefined : judgeName(key);
  const inUrl = lazySearch(() => [...credentialRules(judge, ownKeys), ...knownValues(values)]);
  const inValues = lazySearch(() => knownValues(values));
  const inKey = text ? inUrl : inValues;
  return {
    judge,
    ruleFor: (key) => isAllowed(key) && !isOwn(key) ? undefined : keyRuleOf(key, judge),
    inText: withPatterns(inKey, patterns),
    inKey,
    inUrl: withPatterns(inUrl, patterns),
    inValues,
  };
}

/** Finds only some keys of a user's own, and what `inValues` finds. */
export function onlyOwn(keys: readonly string[], inValues: Find): OwnSecrets {
  const [ownKeys, isOwn] = [[...keys], listed(keys)];
  const judge: Judge = (key) => isOwn(key) ? ALWAYS : undefined;
  const named = lazySearch(() => [namedValues(judge, ownKeys)]);
  const inText: Find = keys.length === 0
    ? inValues
    : (text) => joinSpans(named(text), inValues(text));
  return { isOwnKey: isOwn, inText, inValues };
}

/** Whether a key is in a list: whole, or by its last step, as `user.ssn` and `user[ssn]` are. */
function listed(keys: readonly string[]): (key: string) => boolean {
  const normalize = (key: string) => key.toLowerCase().replace(/[-_]/g, "");
  const names = new Set(keys.map(normalize));
  return (key) =>
    names.size > 0 &&
    (names.has(normalize(key)) ||
      names.has(normalize(key.split(/[.?&[\]/]/).findLast((step) => step !== "") ?? "")));
}

/** What is hidden with no options. */
export const DEFAULT_REDACTION: Redaction = /* @__PURE__ */ defaultRedaction(lazySearch);
