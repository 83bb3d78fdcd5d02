import { arrayOf, type Rule, STRING } from "../internal/options/rules.ts";
import { type IsSensitive, sensitiveKeys } from "../internal/secrets/keys.ts";
import { tagOf } from "../internal/values/kinds.ts";
import { REDACTED } from "../internal/values/markers.ts";
import type { RedactOptions } from "./options.ts";

/**
 * Redaction options, ready for use. A part that has nothing to do is `undefined`, which is quick to
 * test.
 */
export interface Redaction {
  isSensitive: IsSensitive | undefined;
  paths: Paths;
  patterns: RegExp[] | undefined;
}

/** What is left to match of each path that leads to the current value. */
export type Paths = string[] | undefined;

export const REDACT_RULES: Record<keyof RedactOptions, Rule> = {
  keys: /* @__PURE__ */ arrayOf(STRING),
  paths: /* @__PURE__ */ arrayOf([
    'a path such as "user.*.email"',
    (path) =>
      typeof path === "string" &&
      dotted(path).split(".").every((step) => /^(\*|[^*[\]]+)$/.test(step)),
  ]),
  patterns: /* @__PURE__ */ arrayOf(["a RegExp", (pattern) => tagOf(pattern) === "RegExp"]),
};

/** `users[0].email` and `headers["x-key"]` mean `users.0.email` and `headers.x-key`. */
function dotted(path: string): string {
  return path.replace(/\[["']?([^[\]"']*)["']?\]/g, (_, key, at) => at ? `.${key}` : key);
}

export function compileRedaction(options: RedactOptions | false = {}): Redaction {
  if (options === false) return { isSensitive: undefined, paths: undefined, patterns: undefined };
  const { keys, paths = [], patterns = [] } = options;
  return {
    isSensitive: sensitiveKeys(keys),
    paths: paths.length > 0 ? paths.map(dotted) : undefined,
    // Copies, so that the caller's `lastIndex` neither matters nor changes.
    patterns: patterns.length > 0
      ? patterns.map((pattern) =>
        new RegExp(pattern.source, pattern.flags.replace(/[gy]/g, "") + "g")
      )
      : undefined,
  };
}

/** Follows the paths one key down. `true` means that one of them ends there. */
export function followPaths(paths: string[], key: string): Paths | true {
  let rest: Paths;
  for (const path of paths) {
    const step = path[0] === "*" ? 1 : path.startsWith(key) ? key.length : -1;
    if (step === path.length) return true;
    if (path[step] === ".") (rest ??= []).push(path.slice(step + 1));
  }
  return rest;
}

/** How far past a cut the patterns look, so that the cut does not leave half a secret unmatched. */
export const LOOKAHEAD = 16_384;

/** The first `end` characters of a text, with every match hidden. */
export function maskPatterns(text: string, patterns: RegExp[], end: number): string {
  // All patterns see the original, because one's mask could break another's match.
  const searched = text.slice(0, end + LOOKAHEAD);
  const ranges: [number, number][] = [];
  for (const pattern of patterns) {
    if (searched.search(pattern) < 0) continue; // far cheaper than matchAll, and most text is clean
    for (const { 0: match, index } of searched.matchAll(pattern)) {
      if (match !== "" && index < end && !isInMask(searched, index, match.length)) {
        ranges.push([index, index + match.length]);
      }
    }
  }
  let result = "";
  let from = 0;
  for (const [start, stop] of ranges.sort((a, b) => a[0] - b[0])) {
    if (start >= from) result += text.slice(from, start) + REDACTED;
    from = Math.max(from, stop);
  }
  return result + text.slice(from, end);
}

/**
 * A value may have been masked before (a URL, a bound field), and `/[A-Z]{8}/` matches the mask.
 */
function isInMask(text: string, start: number, length: number): boolean {
  return text.slice(Math.max(0, start + length - REDACTED.length), start + REDACTED.length)
    .includes(REDACTED);
}
