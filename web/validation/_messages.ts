// The words for a broken rule, in the reader's language.
import type { Context } from "hono";
import { requestLogger } from "../../handlers/requests/request_logger.ts";
import { DEFAULT_REDACTION } from "../../internal/secrets/compile.ts";
import { withOwnSecrets } from "../../internal/secrets/redaction.ts";
import { REDACTED } from "../../internal/values/markers.ts";
import type { KitError } from "../../errors/kit_error.ts";
import { interpolate } from "../../internal/language/lines.ts";
import { type Catalog, createCatalog } from "../../txt/translation/create_catalog.ts";
import { wordings } from "../_wordings.ts";
import { stateOf } from "../app/_state.ts";

export type Path = readonly (string | number)[];

/** A rule that a field broke. */
export interface Fault {
  path: Path;
  rule: string;
  /** Which of the rule's lines fits: the value's type, as in `min.string`. */
  variant?: string;
  values?: Readonly<Record<string, unknown>>;
  /** The field that it was compared with. */
  other?: Path;
  /** A custom rule's own line. */
  line?: string;
  /** Another library's message. Only a line for this very field replaces it. */
  message?: string;
}

let english: Catalog | undefined;

/** Whether a log would hide this value under this name. */
export function isSecretOf(name: unknown, value: unknown): boolean {
  return typeof name === "string" && !!withOwnSecrets(DEFAULT_REDACTION).judge(name)?.(value, {});
}

export function messageFor(fault: Fault, catalog?: Catalog, language = "en-US"): string {
  // An English reader is better served by the built-in lines than by another default language.
  const passes = /^en\b/i.test(language) ? [false] : [false, true];
  const find = (keys: string[]) => {
    for (const fallback of passes) {
      const key = keys.find((key) => catalog?.has(language, key, { fallback }));
      if (key !== undefined) return key;
    }
    return undefined;
  };
  const nameOf = (path: Path) => {
    const key = find(fieldKeys(path).map((key) => `${key}.name`));
    return key ? catalog!.translate(language, key) : path.join(".") || "the input";
  };

  const { path, rule, variant, other } = fault;
  const isElement = typeof path.at(-1) === "number";
  const plain = variant ? [`${rule}.${variant}`, rule] : [rule];
  // For an element, `min.array` would be the line for a list's length.
  const forElement = variant ? `${rule}.${variant}.array` : `${rule}.array`;
  const names = isElement ? [forElement, ...plain] : plain;
  const ofField = fieldKeys(path).flatMap((key) => names.map((name) => `${key}.rules.${name}`));
  const general = names.map((name) => `validation.rules.${name}`);
  // A message must not tell which value a secret should have had.
  const isSecret = (value: unknown) => isSecretOf(path.at(-1), value) && value !== path.at(-1);
  const values = {
    ...fault.values,
    ...rule === "in" && isSecret(fault.values?.values) && { values: REDACTED },
    field: nameOf(path),
    ...other && { other: nameOf(other) },
  };

  const key = find(fault.message === undefined ? [...ofField, ...general] : ofField);
  if (key !== undefined) return catalog!.translate(language, key, values);
  if (fault.message !== undefined) {
    return fault.message.replace(
      /"([^"]*)"/g,
      (quoted, text) => isSecret(text) ? REDACTED : quoted,
    );
  }
  if (fault.line !== undefined) return interpolate(fault.line, values);
  english ??= createCatalog({ defaultLanguage: "en-US", languages: { "en-US": englishLines() } });
  const known = general.find((key) => english!.has("en-US", key));
  return english.translate("en-US", known ?? "validation.rules.invalid", values);
}

/**
 * Where a field's lines may be: under its path with `*` for an index, its list, or its last name.
 */
function fieldKeys(path: Path): string[] {
  const steps = path.map((step) => typeof step === "number" ? "*" : step);
  const list = steps.slice(0, steps.findLastIndex((step) => step !== "*") + 1);
  return [...new Set([steps.join("."), list.join("."), list.at(-1) ?? ""])]
    .map((field) => `validation.fields.${field}`);
}

/** Makes what words a request's faults in its language. */
export function wordsOf(c: Context): (fault: Fault) => string {
  let { catalog } = stateOf(c);
  return (fault) => {
    try {
      return messageFor(fault, catalog, c.get("language"));
    } catch (error) {
      // A line that cannot be formatted must not cost the client its answer.
      requestLogger(c.req.raw).error("cannot translate a fault", { rule: fault.rule, error });
      catalog = undefined;
      return messageFor(fault);
    }
  };
}

/** An error with its `details` in the request's language, if it has wordings that have lines there. */
export function inLanguage(c: Context, error: unknown): unknown {
  const known = stateOf(c).catalog && wordings.get(error as object);
  if (!known) return error;
  const wordsFor = wordsOf(c);
  const details = ((error as KitError).details as { field: string; message: string }[]).map(
    (detail, i) => {
      const { rules, values } = known[i];
      for (const rule of rules) {
        const fault = { path: [detail.field], rule, variant: "numeric", values, line: "" };
        const message = wordsFor(fault);
        if (message) return { ...detail, message };
      }
      return detail;
    },
  );
  return (error as KitError).with({ details });
}

/** The built-in messages, in the shape of `rules.json`. */
function englishLines(): Record<string, string> {
  const lines: Record<string, string> = {
    required: "is required.",
    required_if: "is required when :other is :value.",
    required_with: "is required when :other is given.",
    unknown: "is not a known field.",
    undeclared: 'holds an object, so give its members rules, or allow them all with "object".',
    object: "must be an object.",
    string: "must be text.",
    numeric: "must be a number.",
    integer: "must be a whole number.",
    boolean: "must be true or false.",
    date: "must be a date, as in 2026-01-31 or 2026-01-31T09:30:00Z.",
    email: "must be an email address.",
    url: "must be a URL.",
    uuid: "must be a UUID.",
    ip: "must be an IP address.",
    digits: "must be digits only.",
    "digits.length": "must be :value digits.",
    regex: "is not in the right format.",
    in: "must be one of: :values.",
    not_in: "must not be one of: :values.",
    distinct: "is the same as an earlier one.",
    "distinct.list": "must not have an item twice.",
    starts_with: "must start with one of: :values.",
    array: "must be a list.",
    same: "must be the same as :other.",
    confirmed: "does not match its confirmation.",
    file: "must be a file.",
    image: "must be a PNG, JPEG, GIF, WebP or AVIF image.",
    mimes: "must be a file of type: :values.",
    extension: "must have one of the extensions: :values.",
    "count.one": "must have 1 item.",
    "count.other": "must have :value items.",
    "count.range": "must have from :min to :max items.",
    unique: "is already taken.",
    exists: "does not exist.",
    invalid: "is not valid.",
  };
  const bounds = [
    ["min", "at least :min", "on or after :min"],
    ["max", "at most :max", "on or before :max"],
    ["size", "exactly :value", "exactly :value"],
    ["between", "between :min and :max", "between :min and :max"],
  ];
  for (const [rule, amount, when] of bounds) {
    lines[`${rule}.numeric`] = `must be ${amount}.`;
    lines[`${rule}.date`] = `must be ${when}.`;
    lines[`${rule}.file`] = `must be ${amount} KiB.`;
    for (const [type, unit] of [["string", "character"], ["array", "item"]]) {
      lines[`${rule}.${type}.one`] = `must have ${amount} ${unit}.`;
      lines[`${rule}.${type}.other`] = `must have ${amount} ${unit}s.`;
    }
  }
  const comparisons = [
    ["greater_than", "greater than", "after", "longer than", "larger than"],
    [
      "greater_than_equal",
      "at least",
      "on or after",
      "at least as long as",
      "at least as large as",
    ],
    ["lower_than", "lower than", "before", "shorter than", "smaller than"],
    ["lower_than_equal", "at most", "on or before", "at most as long as", "at most as large as"],
  ];
  for (const [rule, numeric, date, string, file] of comparisons) {
    for (const [type, words] of Object.entries({ numeric, date, string, array: string, file })) {
      lines[`${rule}.${type}`] = `must be ${words} :other.`;
    }
  }
  return Object.fromEntries(
    Object.entries(lines).map(([key, line]) => [`validation.rules.${key}`, `:field ${line}`]),
  );
}
