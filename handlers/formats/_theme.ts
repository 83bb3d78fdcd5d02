// The colours of the pretty format, which a script uses too.
import { OBJECT, problemsOf, type Rule } from "../../internal/options.ts";
import type { Theme } from "./options.ts";

// Mid-tones of the 256-colour palette, which read on black and on white. Terminals redefine the
// basic sixteen, and their yellow or blue vanishes on one or the other.
export const DEFAULT_THEME: Required<Theme> = {
  trace: "38;5;244",
  debug: "38;5;32",
  verbose: "38;5;30",
  info: "1;38;5;29",
  warn: "1;38;5;166",
  error: "1;38;5;197",
  critical: "1;38;5;231;48;5;166",
  fatal: "1;38;5;231;48;5;160",
  time: "38;5;244",
  name: "38;5;133",
  key: "38;5;67",
  errorName: "1;38;5;167",
  stack: "38;5;244",
};

const STYLE: Rule = {
  expected: 'a function, or ANSI codes such as "1;31"',
  test: (value) =>
    typeof value === "function" || typeof value === "string" && /^[\d;:]*$/.test(value),
};

/** What is wrong with the members of a `theme` option. */
export function problemsOfTheme(theme: unknown): string[] {
  const rules = Object.fromEntries(Object.keys(DEFAULT_THEME).map((part) => [part, STYLE]));
  return OBJECT.test(theme) ? problemsOf(theme, rules, "theme.") : [];
}
