// What an entry allows.
import {
  arrayOf,
  BOOLEAN,
  isObject,
  OBJECT,
  oneOf,
  problem,
  problemsOf,
  type Rule,
  show,
  STRING,
  UNCHECKED,
} from "../../internal/options.ts";
import { snapshot } from "../../internal/record/record_of.ts";
import { makeRules } from "../../internal/record/rules.ts";
import { forExit } from "../../internal/secrets/exits.ts";
import type { Guard } from "../../internal/secrets/keys/guards.ts";
import { addKnownValues, secretsInside, settingJudge } from "../../internal/secrets/shared.ts";
import { isSafeToHide, isSecretVariable } from "../../internal/secrets/text/known_values.ts";
import { REDACTED } from "../../internal/values/markers.ts";
import { REPLACEABLE } from "./_built_in.ts";
import { inUnit, UNITS } from "./_units.ts";
import type { Entries, Entry } from "./types.ts";

const TYPES = "string integer number boolean string[] integer[] number[] boolean[] object object[]";
const NUMBER: Rule = { expected: "a number", test: Number.isFinite };

/** The type of the entry's value, or of each of its elements. */
export function elementType({ type }: Entry): string {
  return type.replace("[]", "");
}

function ruleOf(entry: Entry): Rule {
  const { min = -Infinity, max = Infinity, allowed, unit } = entry;
  const type = elementType(entry);
  const range = min > -Infinity
    ? max < Infinity ? ` from ${min} to ${max}` : ` of at least ${min}`
    : max < Infinity
    ? ` of at most ${max}`
    : "";
  const isNumber = type === "integer" ? Number.isSafeInteger : Number.isFinite;
  const one: Rule = allowed
    ? {
      expected: `one of ${allowed.map(show).join(", ")}`,
      test: (value) => allowed.includes(value as string),
    }
    : { string: STRING, boolean: BOOLEAN, object: OBJECT }[type] ?? {
      expected: (type === "integer" ? "an integer" : "a number") + range +
        (unit ? UNITS[unit].hint : ""),
      test: (value) => isNumber(value) && (value as number) >= min && (value as number) <= max,
    };
  return type === entry.type ? one : arrayOf(one);
}

/** What is wrong with a value for an entry, if anything. `hidden` keeps the value out of it, as for a secret. */
export function problemOfValue(
  path: string,
  entry: Entry,
  value: unknown,
  hidden = false,
): string | undefined {
  if (value === undefined) return entry.required ? `${path} is required` : undefined;
  if (value === "" && entry.required) return `${path} is required, and must not be empty`;
  const rule = ruleOf(entry);
  if (rule.test(value)) return undefined;
  return hidden || isSecret(path, entry, value)
    ? `${path} must be ${rule.expected}`
    : problem(path, rule, value);
}

/** What is wrong with the entries that a program registers. */
export function problemsOfEntries(own: Entries, builtIn: Entries): string[] {
  const paths = [...Object.keys(builtIn), ...Object.keys(own)];
  return Object.entries(own).flatMap(([path, entry]) => {
    if (!/^[^.]+(\.[^.]+)*$/.test(path)) return [`${show(path)} is not a dotted path`];
    if (Object.hasOwn(builtIn, path) && !REPLACEABLE.test(path)) return [`${path} is built in`];
    if (path.startsWith("log.")) return [`${path} cannot be added: the section is the logger's`];
    const clash = paths.find((other) =>
      other.startsWith(`${path}.`) || path.startsWith(`${other}.`)
    );
    if (clash) return [`${path} and ${clash} make one name both an entry and a section`];
    if (!OBJECT.test(entry)) return [problem(path, OBJECT, entry)];
    const problems = problemsOf({ ...entry, type: entry.type ?? null }, {
      type: oneOf(TYPES.split(" ")),
      default: UNCHECKED,
      allowed: { expected: "an array", test: Array.isArray },
      min: NUMBER,
      max: NUMBER,
      unit: /^(integer|number)/.test(entry.type)
        ? oneOf(Object.keys(UNITS))
        : { expected: "left out unless the type is a number", test: () => false },
      required: BOOLEAN,
      secret: BOOLEAN,
    }, `${path}.`);
    if (problems.length > 0 || entry.default === undefined) return problems;
    return problemOfValue(`the default of ${path}`, entry, inUnit(entry.default, entry)) ?? [];
  });
}

// Which of a config's values are secret, and how they are kept out of its JSON and of every log.

/** The guard of a sensitive name. Under `secrets` all is secret, but `jwt.issuer` is only about one. */
function guardOf(path: string): Guard | undefined {
  const judge = settingJudge();
  const lists = path.split(".").slice(0, -1).filter((step) => /(?<!cookie)s$/i.test(step));
  return [path, ...lists].map(judge).find(Boolean);
}

/** Whether an entry says that it is a secret, or says nothing and has the name of one. */
function isSecret(path: string, entry: Entry, value: unknown): boolean {
  return entry.secret ?? guardOf(path)?.(value) === true;
}

/** A value as the config's JSON has it. One that is no secret may still hold one, as a URL does. */
export function masked(path: string, entry: Entry, value: unknown): unknown {
  if (isSecret(path, entry, value)) return REDACTED;
  return snapshot(value, makeRules(forExit(), undefined, undefined, 2 ** 26));
}

/** Has the secrets among some values hidden wherever they turn up. */
export function hideSecrets(entries: Entries, values: ReadonlyMap<string, unknown>): void {
  addKnownValues(
    [...values].flatMap(([path, value]) => {
      const { secret } = entries[path];
      // A driver's options are mostly ordinary words, such as the name of a character set.
      return secret === false ? [] : textsIn(path, value, secret && path !== "database.options");
    }),
  );
}

function textsIn(path: string, value: unknown, isDeclared = false, depth = 0): string[] {
  if (isObject(value)) {
    return depth > 8
      ? []
      : Object.entries(value).flatMap(([key, item]) =>
        textsIn(Array.isArray(value) ? path : `${path}.${key}`, item, isDeclared, depth + 1)
      );
  }
  if (typeof value !== "string" && typeof value !== "number") return [];
  const [text, guard] = [`${value}`, guardOf(path)];
  const isKnown = isDeclared ? isSafeToHide(text) : guard && isSecretVariable(path, text, guard);
  return [...isKnown ? [text] : [], ...secretsInside(text)];
}
