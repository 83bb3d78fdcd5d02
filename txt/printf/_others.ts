// The verbs for text, and for values of any type.
import { skipGraphemes } from "../../internal/text/graphemes.ts";
import { escapeChar, UNPRINTABLE } from "../cleaning/_escapes.ts";
import { quote } from "../cleaning/quote.ts";
import { isFiniteNumber, printGeneral } from "./_floats.ts";
import { printDecimal } from "./_integers.ts";
import { signed, type Spec } from "./_spec.ts";

/** A precision cuts only a string: cutting a number's digits would show another number. */
export function printString(value: unknown, { precision }: Spec): string | undefined {
  if (typeof value !== "string") return undefined;
  return precision < 0 ? value : value.slice(0, skipGraphemes(value, 0, precision));
}

export function printQuoted(value: unknown, spec: Spec): string | undefined {
  const text = printString(value, spec);
  if (text === undefined) return undefined;
  if (spec.alternate && !text.includes("`") && !UNPRINTABLE.test(text)) return "`" + text + "`";
  return spec.sign === "+" ? quote(text).replace(/[^ -~]/gu, escapeChar) : quote(text);
}

/** As `format` prints it, but a number heeds the flags and the precision. */
export function printValue(value: unknown, spec: Spec): string | undefined {
  if (!isFiniteNumber(value)) return printString(value, spec);
  if (spec.precision >= 0) return printDecimal(value, spec) ?? printGeneral(value, spec);
  return signed(value < 0, `${value < 0 ? -value : value}`, spec);
}

export function printBoolean(value: unknown): string | undefined {
  return typeof value === "boolean" ? String(value) : undefined;
}

export function printType(value: unknown): string {
  if (value === null) return "null";
  if (typeof value !== "object") return typeof value;
  try {
    const name = Object.getPrototypeOf(value)?.constructor?.name;
    return typeof name === "string" && name !== "" ? name : "object";
  } catch {
    return "object"; // a revoked proxy
  }
}

const identities = /* @__PURE__ */ new WeakMap<object, number>();
let lastIdentity = 0;

export function printPointer(value: unknown, { precision }: Spec): string | undefined {
  if (Object(value) !== value) return undefined;
  const object = value as object;
  if (!identities.has(object)) identities.set(object, ++lastIdentity);
  return "0x" + identities.get(object)!.toString(16).padStart(precision < 0 ? 8 : precision, "0");
}
