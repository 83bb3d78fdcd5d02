// A child logger's fields are copied when it is made, but their secrets are hidden in each record.
// Only there can a value's copies be found in the other fields and in the message, and a censor be
// given the value itself.
import { NO_REDACTION } from "../secrets/redaction.ts";
import { makeRules, type Rules } from "./rules.ts";
import { placeOf, Walk } from "./walk.ts";

const copying = /* @__PURE__ */ new WeakMap<Rules, Rules>();

/**
 * A value as data, which still has its secrets.
 *
 * @param snapshot Gives the masked copy of a value that is too large. That cannot wait, because half
 * a secret might not be found.
 */
export function copyForLater(
  value: unknown,
  rules: Rules,
  snapshot: (value: unknown, rules: Rules) => unknown,
): unknown {
  if (!copying.has(rules)) {
    // What is no longer a `URL` or bytes in the copy cannot wait.
    const { inKey, inUrl } = rules.redaction;
    const redaction = { ...NO_REDACTION, inKey, inUrl };
    copying.set(rules, makeRules(redaction, undefined, rules.maxDepth, rules.maxBytes));
  }
  const walk = new Walk(copying.get(rules)!);
  const copy = walk.entry("", value, placeOf(undefined, ""), undefined);
  return walk.overflowed ? snapshot(value, { ...rules, censor: undefined }) : copy;
}
