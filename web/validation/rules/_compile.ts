// From a rule set to a tree of fields, with every mistake in it found.
import { show } from "../../../internal/options.ts";
import { peek } from "../../../internal/values/peek.ts";
import { suggestion } from "../../_suggestion.ts";
import { builtInRules, type Check, type Definition } from "./_built_in.ts";
import { choicesOf, list, wrong } from "./_parameters.ts";
import { convert, isBlank, isSame, type Type } from "./_types.ts";
import type { CustomRule, RuleSet } from "./types.ts";

export interface Field {
  /** Its key in the rule set, such as `items.*.price`. */
  path: string;
  /** The built-in rules' names. Undefined for a field that only has others below it. */
  rules?: Set<string>;
  type?: Type;
  /** The rule that a value of another type breaks. */
  typeRule?: string;
  checks: (Check & { rule: string; parameters?: string })[];
  /** If one of these holds, the field is required. */
  conditions: Condition[];
  custom: CustomRule[];
  /** Under `*`, the elements. */
  children: Map<string, Field>;
}

const CONDITION = /^required_(if|with)$/;

let definitions: Record<string, Definition> | undefined;

export function compile(set: RuleSet, problems: string[]): Field {
  const root: Field = { ...newField(""), type: "object" };
  const entries = Object.entries(set).flatMap(([path, rules]) => {
    if (/^(?!\*)[^.[\]]+(\.[^.[\]]+)*$/.test(path) && Array.isArray(rules)) {
      return expandFiles(path, rules);
    }
    problems.push(
      Array.isArray(rules)
        ? `${show(path)} is not a field's path, such as "address.city" or "tags.*"`
        : `the rules of ${show(path)} must be an array, not ${show(rules)}`,
    );
    return [];
  });
  // The whole tree comes first, because what is below a field gives it a type.
  const fields = entries.map(([path]) => fieldAt(root, path, problems));
  for (const [i, [path, rules]] of entries.entries()) {
    addRules(fields[i], rules, (reason) => problems.push(`in ${show(path)}, ${reason}`));
    for (const { rule, other } of fields[i].checks) {
      const reason = other && problemWithReference(path, other, Object.keys(set));
      if (reason) problems.push(`in ${show(path)}, ${rule} ${reason}`);
    }
  }
  // These come last, because they need the types of the fields that they name.
  for (const [i, [path, rules]] of entries.entries()) {
    const typeAt = (other: string) => {
      const reason = problemWithReference(path, other, Object.keys(set));
      return reason ? wrong(`it ${reason}`) : fields.find((field) => field.path === other)?.type;
    };
    for (const text of rules) {
      const [rule, parameters] = typeof text === "string" ? partsOf(text) : [""];
      try {
        if (CONDITION.test(rule)) {
          fields[i].conditions.push(...readConditions(rule, parameters, typeAt));
        }
      } catch (error) {
        problems.push(`in ${show(path)}, ${rule} is wrong: ${(error as Error).message}`);
      }
    }
  }
  return root;
}

/** Whether a field is an object that is taken whole, with any members. */
export function isWhole({ rules, children }: Field): boolean {
  return children.size === 0 && !!rules?.has("object");
}

function newField(path: string): Field {
  return { path, checks: [], conditions: [], custom: [], children: new Map() };
}

function partsOf(rule: string): [name: string, parameters: string | undefined] {
  const [, name, parameters] = /^([^:]*)(?::(.*))?$/s.exec(rule)!;
  return [name, parameters];
}

/** `["file", "count:1,3", "max:500"]` is a list with a count, of files with a size. */
function expandFiles(path: string, rules: readonly unknown[]): [string, readonly unknown[]][] {
  const has = (pattern: RegExp) => (rule: unknown) =>
    typeof rule === "string" && pattern.test(rule);
  const isFile = has(/^(file$|image$|mimes:|extension:)/);
  if (!rules.some(has(/^count:/)) || !rules.some(isFile)) return [[path, rules]];
  const isOfList = has(/^(count:|required|nullable$)/);
  return [[path, rules.filter(isOfList)], [`${path}.*`, rules.filter((rule) => !isOfList(rule))]];
}

function fieldAt(root: Field, path: string, problems: string[]): Field {
  let field = root;
  for (const step of path.split(".")) {
    const type = step === "*" ? "array" : "object";
    if ((field.type ??= type) !== type) {
      problems.push(`${show(path)} makes one field both a list and an object`);
    }
    if (!field.children.has(step)) {
      field.children.set(step, newField(field.path ? `${field.path}.${step}` : step));
    }
    field = field.children.get(step)!;
  }
  return field;
}

function addRules(field: Field, rules: readonly unknown[], fail: (reason: string) => void): void {
  const known = definitions ??= builtInRules();
  const parsed: [name: string, parameters: string | undefined][] = [];
  for (const rule of rules) {
    if (typeof rule !== "string") {
      const isCustom = peek(rule, "name") && typeof peek(rule, "test") === "function";
      if (isCustom) field.custom.push(rule as CustomRule);
      else fail(`a rule is text or has a name and a test(), and ${show(rule)} is neither`);
      continue;
    }
    const [name, parameters] = partsOf(rule);
    if (Object.hasOwn(known, name)) parsed.push([name, parameters]);
    else fail(`there is no rule ${show(name)}${suggestion(name, Object.keys(known))}`);
  }

  field.rules = new Set([...field.rules ?? [], ...parsed.map(([name]) => name)]);
  for (const [name] of parsed) {
    const { type, read } = known[name];
    if (type === undefined) continue;
    if ((field.type ??= type) !== type) fail(`${name} does not fit a field of type ${field.type}`);
    // A rule that is only about the type says best what is wrong.
    if (field.typeRule === undefined || !read && field.typeRule !== "integer") {
      field.typeRule = /^(count|mimes|extension)$/.test(name) ? type : name;
    }
  }
  // Outside a list, it can only be about the field's own elements.
  if (field.rules.has("distinct") && !field.path.includes("*")) {
    if ((field.type ??= "array") !== "array") fail("distinct is for a list, or a field in one");
  }
  for (const [rule, parameters] of parsed) {
    const { read } = known[rule];
    try {
      if (read) field.checks.push({ ...read(parameters, field.type), rule, parameters });
      else if (parameters !== undefined && !CONDITION.test(rule)) {
        fail(`${rule} takes no parameters`);
      }
    } catch (error) {
      fail(`${rule} is wrong: ${(error as Error).message}`);
    }
  }
}

function problemWithReference(path: string, other: string, paths: string[]): string | undefined {
  if (!paths.includes(other)) {
    return `names ${show(other)}, which has no rules${suggestion(other, paths)}`;
  }
  const list = other.slice(0, other.lastIndexOf("*") + 1);
  return path.startsWith(list) ? undefined : `names ${show(other)}, which is in another list`;
}

// `required_if` and `required_with`: the rules by which one field makes another required.

interface Condition {
  rule: string;
  /** The path of the field that it depends on. */
  other: string;
  /** The values of that field for which it holds. With none, it holds for any. */
  choices?: unknown[];
  /** Asked with the other field as it came, because that may not have been converted yet. */
  holds(raw: unknown): boolean;
}

/** @param typeAt Gives another field's type, and throws if that field cannot be named. */
function readConditions(
  rule: string,
  text: string | undefined,
  typeAt: (path: string) => Type | undefined,
): Condition[] {
  if (rule === "required_with") {
    const holds = (raw: unknown) => raw !== undefined && raw !== null && !isBlank(raw);
    return list(text, 1, Infinity).map((other) => (typeAt(other), { rule, other, holds }));
  }
  const [other, ...given] = list(text, 2, Infinity);
  const type = typeAt(other);
  if (type === "array" || type === "object" || type === "file") {
    wrong(`${show(other)} is of type ${type}, and has no value to compare`);
  }
  const choices = choicesOf(given, type ?? "string");
  function holds(raw: unknown): boolean {
    const value = type ? convert(raw, type) : typeof raw === "object" ? raw : String(raw);
    return raw !== undefined && choices.some((choice) => isSame(choice, value));
  }
  return [{ rule, other, choices, holds }];
}
