// The rules for secrets, as everything that writes a value asks for them.
import { registry } from "../globals/registry.ts";
import { ALWAYS } from "./keys/guards.ts";
import { type KeyRule, keyRuleOf } from "./keys/key_rule.ts";
import type { Judge } from "./keys/names.ts";
import { type Find, joinSpans } from "./mask.ts";

export interface Redaction {
  /** Whether a name is a secret's, and which of its values are then hidden. */
  readonly judge: Judge;
  /** The same for an object's key, whose siblings count too. */
  readonly ruleFor: (key: string) => KeyRule | undefined;
  /** Finds the secrets in a message, a string, a stack or the text of a key. */
  readonly inText: Find;
  /** The same without the user's patterns: for bytes, and for a client. */
  readonly inKey: Find;
  /** The same as `inText`, in a `URL` object, whose credentials are hidden even if text is not searched. */
  readonly inUrl: Find;
  /** Finds only the values that are known to be secret. */
  readonly inValues: Find;
}

const nothing = () => undefined;

export const NO_REDACTION: Redaction = {
  judge: nothing,
  ruleFor: nothing,
  inText: nothing,
  inKey: nothing,
  inUrl: nothing,
  inValues: nothing,
};

/** The key under which the kit's own callers give `toResponse` the rules of their logger. */
export const REDACTION: unique symbol = /* @__PURE__ */ Symbol();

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
