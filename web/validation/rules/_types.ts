// The types that rules can ask for: how input becomes each, and how each is measured.
import { isObject } from "../../../internal/options.ts";
import { tagOf } from "../../../internal/values/kinds.ts";
import { toBool } from "../../../txt/numbers/to_bool.ts";
import { toFloat } from "../../../txt/numbers/to_float.ts";
import { toInt } from "../../../txt/numbers/to_int.ts";
import { parseDate } from "./_formats.ts";

export type Type = "string" | "numeric" | "boolean" | "date" | "array" | "file" | "object";

export function typeOf(value: unknown): Type | undefined {
  if (typeof value === "string") return "string";
  if (typeof value === "number") return "numeric";
  if (typeof value === "boolean") return "boolean";
  if (!isObject(value)) return undefined;
  if (Array.isArray(value)) return "array";
  if (value instanceof Blob || tagOf(value) === "File") return "file";
  return tagOf(value) === "Date" ? "date" : "object";
}

export function isBlank(value: unknown): boolean {
  return typeof value === "string" && value.trim() === "";
}

/** The value as the type, or undefined if it is not one. */
export function convert(value: unknown, type: Type, isInteger = false): unknown {
  const given = typeOf(value);
  try {
    if (type === "numeric" && (given === type || given === "string")) {
      return isInteger ? toInt(value) : toFloat(value);
    }
    if (type === "boolean" && (given === "string" || given === "numeric")) return toBool(value);
  } catch {
    return undefined;
  }
  if (type === "date" && given === "string") return parseDate((value as string).trim());
  return given === type && !(type === "date" && Number.isNaN(Number(value))) ? value : undefined;
}

/** What the size rules compare. NaN, which fails them all, for what has no size. */
export function measureOf(value: unknown): number {
  switch (typeOf(value)) {
    case "string": {
      // Code points, as databases count: one grapheme can be of any length.
      let count = 0;
      for (const _ of value as string) count++;
      return count;
    }
    case "numeric":
    case "date":
      return Number(value);
    case "array":
      return (value as unknown[]).length;
    case "file":
      return (value as Blob).size / 1024;
    default:
      return NaN;
  }
}

/** Text that two values share if they are the same, so that a long list's repeats are found in one pass. */
export function identityOf(value: unknown): string {
  return JSON.stringify(value, (_, member) => {
    if (typeof member === "bigint") return String(member);
    if (typeOf(member) === "file") return [member.name, member.size];
    if (typeOf(member) !== "object") return member;
    return Object.fromEntries(Object.entries(member).sort(([a], [b]) => a < b ? -1 : 1));
  });
}

export function isSame(a: unknown, b: unknown): boolean {
  if (!isObject(a) || !isObject(b) || typeOf(a) !== typeOf(b) || typeOf(a) === "file") {
    return a === b;
  }
  if (typeOf(a) === "date") return Number(a) === Number(b);
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length &&
    keys.every((key) => Object.hasOwn(b, key) && isSame(a[key], b[key]));
}
