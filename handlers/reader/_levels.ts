// The levels that programs write into their logs.
import { memoize } from "../../internal/text/memoize.ts";
import type { Level } from "../../log/types.ts";
import { levelOfWord } from "../bridges/_line_level.ts";

/** pino's and bunyan's levels are 10 to 60. */
const BY_TENS: Level[] = ["trace", "trace", "debug", "info", "warn", "error", "fatal"];

/** syslog and GELF count down, from 7 to 0. */
const BY_SEVERITY: Level[] = [
  "fatal",
  "fatal",
  "critical",
  "error",
  "warn",
  "info",
  "info",
  "debug",
];

/** Words that are a level as the value of a key, but not at the start of any sentence. */
const MORE_WORDS: Partial<Record<Level, RegExp>> = {
  trace: /^(silly|finest|finer)$/,
  debug: /^(dbug|fine)$/,
  verbose: /^http$/,
  info: /^(log|default|information(al)?)$/,
  error: /^eror$/,
  critical: /^dpanic$/,
  fatal: /^(alert|emergency)$/,
};

/** The level that a value names. Undefined if it names none. */
export function levelOf(given: unknown): Level | undefined {
  if (typeof given === "number") {
    return BY_SEVERITY[given] ?? BY_TENS[Math.min(6, Math.floor(given / 10))];
  }
  return typeof given === "string" ? levelOfText(given) : undefined;
}

const levelOfText = /* @__PURE__ */ memoize((text): Level | undefined => {
  if (/^([0-7]|[1-6]\d)$/.test(text)) return levelOf(Number(text));
  // winston may colour the word, and Go's slog writes a level between two as `INFO+2`.
  const word = withoutColour(text).trim().toLowerCase().replace(/\+\d$/, "");
  return levelOfWord(word) ??
    (Object.keys(MORE_WORDS) as Level[]).find((level) => MORE_WORDS[level]!.test(word));
});

/** The level in syslog's priority, which also holds the facility. */
export function levelOfPriority(priority: unknown): Level | undefined {
  return BY_SEVERITY[parseInt(`${priority}`) % 8];
}

export function withoutColour(text: string): string {
  // deno-lint-ignore no-control-regex
  return text.replace(/\x1b\[[\d;]{0,32}[mK]/g, "");
}
