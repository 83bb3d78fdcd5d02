// What a printf directive asks for, and the padding that follows from it.
import { check, integer } from "../../internal/options.ts";
import { countGraphemes } from "../../internal/text/graphemes.ts";
import { display } from "../../internal/values/display.ts";
import { bytesOf } from "../../internal/values/peek.ts";
import type { Verb } from "./types.ts";

/** The largest width or precision. A template must not be able to ask for a gigabyte. */
export const MAX_WIDTH = 1_000_000;

export interface Spec {
  /** What stands before a number that is not negative: `"+"`, `" "` or nothing. */
  sign: string;
  /** The `-` flag. */
  left: boolean;
  /** The `0` flag. */
  zero: boolean;
  /** The `#` flag. */
  alternate: boolean;
  width: number;
  /** -1 if there is none. */
  precision: number;
}

const PLAIN: Spec = {
  sign: "",
  left: false,
  zero: false,
  alternate: false,
  width: 0,
  precision: -1,
};

/** Writes a value for one verb. Undefined if the value does not fit the verb. */
export type Printer = (value: unknown, spec: Spec) => string | undefined;

/** A value as its verb prints it, or else as `format` does, padded to the width in graphemes. */
export function printWith(printer: Printer, value: unknown, spec: Spec): string {
  const fitted = printer(value, spec);
  const text = fitted ?? signOfUnfit(printer, value, spec) + display(value);
  if (spec.width === 0) return text;
  const missing = spec.width - countGraphemes(text, spec.width);
  if (spec.left) return text + padding(SPACES, missing);
  // Numbers have had their zeros already, after the sign.
  const zeros = spec.zero && fitted !== undefined &&
    (typeof value === "string" || bytesOf(value) !== undefined);
  return padding(zeros ? ZEROS : SPACES, missing) + text;
}

/** A number that a numeric verb cannot print, such as Infinity, still gets the sign that is asked for. */
function signOfUnfit(printer: Printer, value: unknown, { sign }: Spec): string {
  const isUnsigned = sign !== "" && typeof value === "number" && !(value < 0);
  return isUnsigned && printer(1, { ...PLAIN, sign })?.startsWith(sign) ? sign : "";
}

// Looking up a short run is faster than `padStart` or `repeat`.
const SPACES = /* @__PURE__ */ runsOf(" ");
const ZEROS = /* @__PURE__ */ runsOf("0");

function runsOf(char: string): string[] {
  return Array.from({ length: 16 }, (_, length) => char.repeat(length));
}

function padding(runs: string[], length: number): string {
  return length < runs.length ? runs[Math.max(0, length)] : runs[1].repeat(length);
}

/** Digits after as many zeros as bring them to `length`. */
export function zeroPadded(digits: string, length: number): string {
  return padding(ZEROS, length - digits.length) + digits;
}

/** A number's digits after its sign, and after the zeros that the `0` flag asks for. */
export function signed(negative: boolean, digits: string, spec: Spec): string {
  const sign = negative ? "-" : spec.sign;
  return sign + (spec.zero && !spec.left ? zeroPadded(digits, spec.width - sign.length) : digits);
}

/** The key of a verb's printing function. Registered, so that any copy of the kit can call it. */
export const PRINT: unique symbol = /* @__PURE__ */ Symbol.for("@scope/kit.print");

export function verb(name: string, printer: Printer, precision = -1): Verb {
  const spec = { ...PLAIN, precision };
  return Object.freeze({
    name,
    precision(digits: number) {
      check(`make a ${name} verb`, "precision", integer(0, MAX_WIDTH), digits);
      return verb(name, printer, digits);
    },
    [PRINT]: (value: unknown) => printWith(printer, value, spec),
  });
}
