// The types that rules can ask for: how input becomes each, and how each is measured.
import { isObject } from "../../../internal/options.ts";
import { tagOf } from "../../../internal/values/peek.ts";
import { toBool } from "../../../txt/numbers/to_bool.ts";
import { toFloat } from "../../../txt/numbers/to_float.ts";
import { toInt } from "../../../txt/numbers/to_int.ts";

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

// Whether text is in some format. Each test is linear in its input.

const ISO_DATE =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d(?:\.\d{1,9})?)?(Z|[+-]\d\d(?::?\d\d)?)?)?$/i;

/** An ISO 8601 date or time. One with no zone is UTC, so that it means the same on any server. */
function parseDate(text: string): Date | undefined {
  const [, day, time = "00:00", seconds = ":00", zone = "Z"] = ISO_DATE.exec(text) ?? [];
  if (day === undefined) return undefined;
  const local = `${day}T${time}${seconds.slice(0, 7)}`;
  // Engines carry the 30th of February over into March.
  const asUtc = new Date(`${local}Z`);
  if (Number.isNaN(+asUtc) || !asUtc.toISOString().startsWith(`${day}T${time}`)) return undefined;
  const offset = /z/i.test(zone)
    ? "Z"
    : `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : "00"}`;
  const date = new Date(local + offset);
  return Number.isNaN(+date) ? undefined : date;
}

const ATOM = /^[\p{L}\p{M}\p{N}!#$%&'*+/=?^_`{|}~-]+$/u;
const LABEL = /^(?!-)[\p{L}\p{M}\p{N}-]{1,63}(?<!-)$/u;

/** An address as people have them: no quoted name, no IP literal, and a dot in the domain. */
export function isEmail(text: string): boolean {
  if (text.length > 254) return false;
  const [name, domain = "", more] = text.split("@");
  const labels = domain.split(".");
  return more === undefined && name.length <= 64 && labels.length > 1 &&
    name.split(".").every((atom) => ATOM.test(atom)) &&
    labels.every((label) => LABEL.test(label)) && !/^\d+$/.test(labels.at(-1)!);
}

export function isUrl(text: string, schemes: readonly string[]): boolean {
  // The parser forgives these, but the text is passed on as it is.
  if (/[\s\p{Cc}\\]/u.test(text) || /^https?:(?!\/\/[^/])/i.test(text)) return false;
  try {
    return schemes.includes(new URL(text).protocol.slice(0, -1));
  } catch {
    return false;
  }
}

export function isUuid(text: string): boolean {
  return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text);
}

export function isIpv4(text: string): boolean {
  return /^(?:(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(?:\.(?!$)|$)){4}$/.test(text);
}

export function isIpv6(text: string): boolean {
  return /^[\da-f:.]{2,45}$/i.test(text) && isUrl(`http://[${text}]`, ["http"]);
}
