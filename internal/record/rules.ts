import type { KeyRule } from "../secrets/keys/key_rule.ts";
import { mask } from "../secrets/mask.ts";
import { NO_REDACTION, type Redaction } from "../secrets/redaction.ts";
import { type ForLog, forLogWith } from "../values/foreign.ts";
import { KeyCache } from "./key_cache.ts";
import type { PathSteps } from "./paths.ts";

/** Undefined where none of `redact.paths` leads. */
export type Paths = PathSteps | undefined;

export type Censor = (value: unknown, path: readonly string[]) => unknown;

/** What is special about a key. */
export interface Care {
  /** Which of its values are hidden, if any. */
  readonly rule: KeyRule | undefined;
  /** Its text with a secret in it hidden, if it holds one. */
  readonly masked: string | undefined;
}

/** How one family of loggers turns values into data. */
export interface Rules {
  readonly redaction: Redaction;
  readonly forLog: ForLog;
  readonly paths: Paths;
  /** Gives what to write for a value under the user's own keys and paths. */
  readonly censor: Censor | undefined;
  readonly maxDepth: number;
  /** The most bytes in a record's JSON line. */
  readonly maxBytes: number;
  /** For each key, what care it needs, if any. */
  readonly keys: KeyCache<Care | undefined>;
}

export function makeRules(
  redaction: Redaction,
  paths: Paths,
  maxDepth: number = 32,
  maxBytes: number = 256 * 1024,
  censor?: Censor,
): Rules {
  const keys = new KeyCache((name) => careFor(name, redaction), (care) => !care?.masked);
  return { redaction, forLog: forLogWith(redaction), paths, censor, maxDepth, maxBytes, keys };
}

/** Undefined for a usual key. `__proto__` is not one, because it cannot simply be assigned. */
export function careFor(name: string, redaction: Redaction): Care | undefined {
  const rule = redaction.ruleFor(name);
  const masked = mask(name, redaction.inText);
  return rule || masked !== name || name === "__proto__"
    ? { rule, masked: masked === name ? undefined : masked }
    : undefined;
}

/**
 * For a record that has been through its logger's rules already. These hide nothing, and only make
 * safe for JSON what a wrapper may have added since.
 */
export function verbatimRules(maxBytes: number = 2 ** 29): Rules {
  return makeRules(NO_REDACTION, undefined, 1000, maxBytes);
}

export const VERBATIM: Rules = /* @__PURE__ */ verbatimRules();
