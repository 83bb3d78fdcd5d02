import { NO_REDACTION, type Redaction } from "../secrets/redaction.ts";
import { KeyCache } from "./key_cache.ts";
import type { PathSteps } from "./paths.ts";

/** Undefined where none of `redact.paths` leads. */
export type Paths = PathSteps | undefined;

/** How one family of loggers turns values into data. */
export interface Rules {
  readonly redaction: Redaction;
  readonly paths: Paths;
  readonly maxDepth: number;
  /** The most bytes in a record's JSON line. */
  readonly maxBytes: number;
  /** For each key, whether it needs care: it names a secret, holds one, or cannot be assigned. */
  readonly keys: KeyCache<boolean>;
}

export function makeRules(
  redaction: Redaction,
  paths: Paths,
  maxDepth: number = 32,
  maxBytes: number = 256 * 1024,
): Rules {
  const keys = new KeyCache((name) => name === "__proto__" || isSpecial(name, redaction));
  return { redaction, paths, maxDepth, maxBytes, keys };
}

export function isSpecial(name: string, { isSensitive, inKey }: Redaction): boolean {
  return isSensitive(name) || inKey(name) !== undefined;
}

/**
 * For a record that has been through its logger's rules already. These hide nothing, and only make
 * safe for JSON what a wrapper may have added since.
 */
export function verbatimRules(maxBytes: number = 2 ** 29): Rules {
  return makeRules(NO_REDACTION, undefined, 1000, maxBytes);
}

export const VERBATIM: Rules = /* @__PURE__ */ verbatimRules();
