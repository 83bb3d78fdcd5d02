import { check, integer } from "../../internal/options.ts";
import { MAX_WIDTH, PLAIN, type Printer, printWith } from "./_spec.ts";
import type { Verb } from "./types.ts";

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
