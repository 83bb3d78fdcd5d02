import { registry } from "../globals/registry.ts";
import { ALWAYS } from "./keys/guards.ts";
import { keyRuleOf } from "./keys/key_rule.ts";
import type { Judge } from "./keys/names.ts";
import { type Find, joinSpans } from "./mask.ts";
import type { Redaction } from "./redaction.ts";

/** Some rules, with the program's own secrets added. */
export function withOwnSecrets(redaction: Redaction): Redaction {
  const isOwn = (key: string) => registry().secrets?.isOwnKey(key);
  const judge: Judge = (key) => isOwn(key) ? ALWAYS : redaction.judge(key);
  const both = (find: Find, own: "inText" | "inValues" | "inPatterns" = "inText"): Find => (text) =>
    joinSpans(find(text), registry().secrets?.[own]?.(text));
  return {
    judge,
    ruleFor: (key) => isOwn(key) ? keyRuleOf(key, judge) : redaction.ruleFor(key),
    inText: both(both(redaction.inText), "inPatterns"),
    inKey: both(redaction.inKey),
    inUrl: both(both(redaction.inUrl), "inPatterns"),
    inValues: both(redaction.inValues, "inValues"),
  };
}
