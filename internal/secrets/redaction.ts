// The rules for secrets, as everything that writes a value asks for them.
import type { KeyRule } from "./keys/key_rule.ts";
import type { Judge } from "./keys/names.ts";
import type { Find } from "./mask.ts";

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
