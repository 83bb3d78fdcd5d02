// `required_if` and `required_with`: the rules by which one field makes another required.
import { show } from "../../../internal/options.ts";
import { choicesOf, list, wrong } from "./_parameters.ts";
import { convert, isBlank, isSame, type Type } from "./_types.ts";

export interface Condition {
  rule: string;
  /** The path of the field that it depends on. */
  other: string;
  /** The values of that field for which it holds. With none, it holds for any. */
  choices?: unknown[];
  /** Asked with the other field as it came, because that may not have been converted yet. */
  holds(raw: unknown): boolean;
}

/** @param typeAt Gives another field's type, and throws if that field cannot be named. */
export function readConditions(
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
