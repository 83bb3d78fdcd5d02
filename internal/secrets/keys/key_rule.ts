// What the rules say about the members under one key. It is worked out once, and then asked about
// each value.
import { REDACTED } from "../../values/markers.ts";
import { peek } from "../../values/peek.ts";
import { type Copies, secretsUnderKey } from "../copies.ts";
import { ALWAYS } from "./guards.ts";
import { isComplaint } from "./messages.ts";
import type { Judge } from "./names.ts";
import { SIBLING_RULES } from "./siblings.ts";

export interface KeyRule {
  /** Whether the key is one of the user's own. */
  readonly isOwn: boolean;
  /** @param ownerKey The key under which `owner` stands. Without it, more may be hidden. */
  hides(value: unknown, owner: object, ownerKey?: string | number): boolean;
  /** What to write for a value that it hides. `copies` is asked for only if there may be some. */
  conceal(value: unknown, owner: object, copies: () => Copies): string;
}

/** Undefined for a key whose values are never hidden. */
export function keyRuleOf(key: string, judge: Judge): KeyRule | undefined {
  const guard = judge(key);
  if (guard) {
    return {
      isOwn: guard === ALWAYS,
      hides: (value, owner, ownerKey) =>
        guard(value, owner) && !isComplaint(value, ownerKey) && !isTiming(value, ownerKey),
      conceal(value, _owner, copies) {
        for (const text of secretsUnderKey(value, judge)) copies().addNamed(text);
        return REDACTED;
      },
    };
  }
  const rules = SIBLING_RULES.filter((rule) => rule.key.test(key));
  if (rules.length === 0) return undefined;
  function ruleFor(value: unknown, owner: object) {
    try {
      return rules.find((rule) => rule.applies(value, owner, judge));
    } catch {
      return undefined; // a sibling is a revoked proxy, which names nothing
    }
  }
  return {
    isOwn: false,
    hides: (value, owner) => ruleFor(value, owner) !== undefined,
    conceal: (value, owner, copies) =>
      ruleFor(value, owner)?.conceal(value, owner, judge, copies()) ?? REDACTED,
  };
}

/** A closing record names each timing for its work, as in `{ "refresh token": { count, ms } }`. */
function isTiming(value: unknown, ownerKey: unknown): boolean {
  return ownerKey === "timings" && typeof peek(value, "ms") === "number" &&
    `${Object.keys(value!)}` === "count,ms" && typeof peek(value, "count") === "number";
}
