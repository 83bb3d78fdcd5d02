import { printFixed, printScientific, printScientificUpper } from "./_floats.ts";
import {
  printBinary,
  printChar,
  printHex,
  printHexUpper,
  printOctal,
  printUnicode,
} from "./_integers.ts";
import { printPointer, printQuoted, printType } from "./_others.ts";
import { verb } from "./_spec.ts";
import type { Verb } from "./types.ts";

/** An integer in base 2: `1010`. */
export const Binary: Verb = /* @__PURE__ */ verb("Binary", printBinary);
/** An integer in base 8: `377`. */
export const Octal: Verb = /* @__PURE__ */ verb("Octal", printOctal);
/** An integer in base 16, or the bytes of a buffer or of a string's UTF-8: `ff`. */
export const Hex: Verb = /* @__PURE__ */ verb("Hex", printHex);
/** {@linkcode Hex} in capitals: `FF`. */
export const HexUpper: Verb = /* @__PURE__ */ verb("HexUpper", printHexUpper);
/** The character for a code point: `A`. */
export const Char: Verb = /* @__PURE__ */ verb("Char", printChar);
/** A number without an exponent, by default with six decimals: `3.141593`. */
export const Float: Verb = /* @__PURE__ */ verb("Float", printFixed);
/** A number with an exponent, by default with six decimals: `1.234500e+03`. */
export const Scientific: Verb = /* @__PURE__ */ verb("Scientific", printScientific);
/** {@linkcode Scientific} with a capital: `1.234500E+03`. */
export const ScientificUpper: Verb = /* @__PURE__ */ verb("ScientificUpper", printScientificUpper);
/** A string as {@linkcode quote} writes it: `"a\n"`. */
export const Quoted: Verb = /* @__PURE__ */ verb("Quoted", printQuoted);
/** A code point's number: `U+0041`. */
export const Unicode: Verb = /* @__PURE__ */ verb("Unicode", printUnicode);
/** The name of an object's class, `null`, or what `typeof` gives: `Map`, `string`. */
export const Type: Verb = /* @__PURE__ */ verb("Type", printType);
/**
 * A number that identifies an object or a function while the program runs: `0x00000001`. It is not
 * an address, and it does not keep the object alive.
 */
export const Pointer: Verb = /* @__PURE__ */ verb("Pointer", printPointer);
