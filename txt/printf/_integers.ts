// The verbs for integers, and for bytes.
import { decodeUtf8 } from "../../internal/text/encoding.ts";
import { bytesOf } from "../../internal/values/peek.ts";
import { UNPRINTABLE } from "../cleaning/_escapes.ts";
import { type Spec, zeroPadded } from "./_spec.ts";

function printInteger(value: unknown, spec: Spec, radix: number, mark: string): string | undefined {
  if (typeof value !== "bigint" && !Number.isInteger(value)) return undefined;
  const number = value as number | bigint;
  const size = number < 0 ? -number : number;
  const sign = number < 0 ? "-" : spec.sign;
  // Past 2^53, a number's own toString makes up digits.
  let digits = size > Number.MAX_SAFE_INTEGER
    ? BigInt(size).toString(radix)
    : radix === 10
    ? `${size}`
    : size.toString(radix);
  if (spec.precision === 0 && digits === "0") return "";
  if (spec.precision >= 0) digits = zeroPadded(digits, spec.precision);
  else if (spec.zero && !spec.left) digits = zeroPadded(digits, spec.width - sign.length);
  return spec.alternate && !(mark === "0" && digits[0] === "0")
    ? sign + mark + digits
    : sign + digits;
}

export function printDecimal(value: unknown, spec: Spec): string | undefined {
  return printInteger(value, spec, 10, "");
}

export function printBinary(value: unknown, spec: Spec): string | undefined {
  return printInteger(value, spec, 2, "0b");
}

export function printOctal(value: unknown, spec: Spec): string | undefined {
  return printInteger(value, spec, 8, "0");
}

export function printHex(value: unknown, spec: Spec): string | undefined {
  const bytes = typeof value === "string" ? new TextEncoder().encode(value) : bytesOf(value);
  if (bytes === undefined) return printInteger(value, spec, 16, "0x");
  const digits = hexOf(spec.precision < 0 ? bytes : bytes.subarray(0, spec.precision));
  const mark = spec.alternate && digits !== "" ? "0x" : "";
  return mark + (spec.sign === " " ? digits.replace(/..(?=.)/g, `$& ${mark}`) : digits);
}

function hexOf(bytes: Uint8Array): string {
  const codes = new Uint8Array(bytes.length * 2);
  for (let i = 0; i < codes.length; i++) {
    const digit = i % 2 === 0 ? bytes[i >> 1] >> 4 : bytes[i >> 1] & 15;
    codes[i] = digit + (digit < 10 ? 0x30 : 0x57);
  }
  return decodeUtf8(codes);
}

export function printHexUpper(value: unknown, spec: Spec): string | undefined {
  return printHex(value, spec)?.toUpperCase();
}

function codePointOf(value: unknown): number | undefined {
  const code = typeof value === "bigint" ? Number(value) : value as number;
  return Number.isInteger(code) && code >= 0 && code <= 0x10ffff ? code : undefined;
}

export function printChar(value: unknown): string | undefined {
  const code = codePointOf(value);
  // Half a surrogate pair is no character.
  return code === undefined || code >> 11 === 0x1b ? undefined : String.fromCodePoint(code);
}

export function printUnicode(value: unknown, spec: Spec): string | undefined {
  const code = codePointOf(value);
  if (code === undefined) return undefined;
  const name = "U+" + code.toString(16).toUpperCase().padStart(Math.max(4, spec.precision), "0");
  const char = String.fromCodePoint(code);
  return spec.alternate && !UNPRINTABLE.test(char) ? `${name} '${char}'` : name;
}
