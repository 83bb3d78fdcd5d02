// The level that another program has written at the start of a line.
import { insideOf } from "../../log/internal.ts";
import { logHelper } from "../../log/log_helper.ts";
import type { Fields, Level, Logger } from "../../log/types.ts";

const WORDS: Record<Level, string> = {
  trace: "trace|trc",
  debug: "debug|dbg",
  verbose: "verbose",
  info: "info|inf|notice",
  warn: "warn|warning|wrn",
  error: "error|err|severe",
  critical: "critical|crit",
  fatal: "fatal|ftl|panic|emerg",
};

// deno-lint-ignore no-control-regex
const COLOUR = /\x1b\[[\d;]{0,32}m/;

/** Spaces and a time, and then `[word]`, `word:` or a word alone. Colour may stand around each. */
const START = /* @__PURE__ */ (() => {
  const colour = `(?:${COLOUR.source}){0,4}`;
  const time = String.raw`\[?(?:\d{4}[-/]\d\d[-/]\d\d[T ])?\d\d:\d\d:\d\d[\d.,:+Z-]{0,16}\]?`;
  const word = `${colour}([a-z]{3,8})${colour}`;
  return new RegExp(
    String
      .raw`^ {0,8}(${colour}${time}${colour} {1,8})?${colour}(?:\[ ?${word} {0,3}\]${colour}:?|${word}(:(?!:|//)|(?=\s)))${colour}[ \t]*`,
    "i",
  );
})();

/** The level that a word in lower case names, if any. */
export function levelOfWord(word: string): Level | undefined {
  return (Object.keys(WORDS) as Level[]).find((level) => WORDS[level].split("|").includes(word));
}

/** A line's level, and the line without the word for it. Undefined if it names none. */
export function readLevel(line: string): { level: Level; message: string } | undefined {
  const [start, time = "", bracketed, bare, colon] = START.exec(line) ?? [];
  // "Error count is 0" is a sentence, so a word with nothing around it must be in capitals.
  if (start === undefined || bare && !colon && bare !== bare.toUpperCase()) return undefined;
  const level = levelOfWord((bracketed ?? bare).toLowerCase());
  const rest = line.slice(start.length);
  return level && { level, message: rest.trim() === "" ? line : time + rest };
}

/** Logs at a level that a text has named. Its `fatal` is not this program's, so `onFatal` is not called. */
export const logAsRead = /* @__PURE__ */ logHelper(
  (logger: Logger, level: Level, message: string, fields?: Fields): void => {
    const inside = insideOf(logger);
    if (!inside) logger[level === "fatal" ? "critical" : level](message, fields);
    else if (logger.enabled(level)) inside.write(level, message, fields);
  },
);
