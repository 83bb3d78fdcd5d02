import {
  arrayOf,
  BOOLEAN,
  FUNCTION,
  problemsOf,
  type Rule,
  STRING,
  UNCHECKED,
} from "../internal/options.ts";
import { dotted, pathStepsOf } from "../internal/record/paths.ts";
import { makeRules, type Rules } from "../internal/record/rules.ts";
import { compileRedaction } from "../internal/secrets/compile.ts";
import { NO_REDACTION } from "../internal/secrets/redaction.ts";
import { textOf, withShared } from "../internal/secrets/shared.ts";
import { MIN_VALUE_LENGTH } from "../internal/secrets/text/known_values.ts";
import { tagOf } from "../internal/values/peek.ts";
import type { LoggerOptions, RedactOptions } from "./options.ts";

/** The options that decide what a record shows of a value. */
export type Hiding = Pick<LoggerOptions, "redact" | "maxDepth" | "maxRecordBytes">;

const REDACT_RULES: Record<keyof RedactOptions, Rule> = {
  keys: /* @__PURE__ */ arrayOf(STRING),
  allow: /* @__PURE__ */ arrayOf(STRING),
  text: BOOLEAN,
  censor: FUNCTION,
  values: UNCHECKED, // checked below, without being shown
  paths: /* @__PURE__ */ arrayOf({
    expected: 'a path such as "user.*.email"',
    test: (path) =>
      typeof path === "string" &&
      dotted(path).split(".").every((step) => /^(\*|[^*[\]]+)$/.test(step)),
  }),
  patterns: /* @__PURE__ */ arrayOf({
    expected: "a RegExp",
    test: (pattern) => tagOf(pattern) === "RegExp",
  }),
};

/** The rules that some options give, with the program's own secrets as they are now. */
export function rulesOf({ redact = {}, maxDepth, maxRecordBytes }: Hiding): Rules {
  if (redact === false) return makeRules(NO_REDACTION, undefined, maxDepth, maxRecordBytes);
  const all = withShared(redact);
  const paths = pathStepsOf(all.paths);
  return makeRules(compileRedaction(all), paths, maxDepth, maxRecordBytes, redact.censor);
}

/** What is wrong with the options. It never shows a known value. */
export function problemsOfRedact(options: RedactOptions): string[] {
  const { values = [] } = options;
  return [
    ...problemsOf(options, REDACT_RULES, "redact."),
    ...!Array.isArray(values) ? ["redact.values must be an array"] : values.flatMap((value, i) => {
      const text = textOf(value);
      return typeof text !== "string"
        ? `redact.values[${i}] must be a string or a secret() of one`
        : text.trim().length < MIN_VALUE_LENGTH
        ? `redact.values[${i}] is too short to mask safely: it must have at least ${MIN_VALUE_LENGTH} characters`
        : [];
    }),
  ];
}
