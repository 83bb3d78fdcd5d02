// Reads the text after a rule's colon. Each function throws what is wrong with it.
import { show } from "../../../internal/options.ts";
import { convert, type Type } from "./_types.ts";

export function wrong(reason: string): never {
  throw new TypeError(reason);
}

export function list(text: string | undefined, min: number, max = min): string[] {
  const items = text === undefined ? [] : text.split(",").map((item) => item.trim());
  if (items.includes("")) wrong("a parameter is empty");
  if (items.length >= min && items.length <= max) return items;
  const count = min === max ? min : max === Infinity ? `at least ${min}` : `${min} or ${max}`;
  wrong(`it takes ${count === 0 ? "no" : count} parameter${/\b1$/.test(`${count}`) ? "" : "s"}`);
}

/** A number, or for a date field a date. */
export function bound(text: string, type: Type | undefined): number {
  if (type === "boolean" || type === "object") wrong(`a field of type ${type} has no size`);
  const value = convert(text, type === "date" ? type : "numeric");
  return Number(value ?? wrong(`${show(text)} is not a ${type === "date" ? "date" : "number"}`));
}

export function whole(text: string): number {
  return /^\d+$/.test(text) ? Number(text) : wrong(`${show(text)} is not a whole number`);
}

/** The values that a rule lists, as the field's type. */
export function choicesOf(given: string[], type: Type): unknown[] {
  if (type === "array") wrong('for the elements of a list, put it on "field.*"');
  return given.map((item) =>
    convert(item, type) ?? wrong(`${show(item)} is not of the field's type, ${type}`)
  );
}
