import { show } from "../../internal/options.ts";
import { memoize } from "../../internal/text/memoize.ts";
import { display } from "../../internal/values/display.ts";
import {
  printFixed,
  printGeneral,
  printGeneralUpper,
  printScientific,
  printScientificUpper,
} from "./_floats.ts";
import {
  printBinary,
  printChar,
  printDecimal,
  printHex,
  printHexUpper,
  printOctal,
  printUnicode,
} from "./_integers.ts";
import { printBoolean, printQuoted, printString, printType, printValue } from "./_others.ts";
import { MAX_WIDTH, type Printer, printWith, type Spec } from "./_spec.ts";

const PRINTERS: Record<string, Printer> = {
  v: printValue,
  s: printString,
  d: printDecimal,
  f: printFixed,
  e: printScientific,
  E: printScientificUpper,
  g: printGeneral,
  G: printGeneralUpper,
  x: printHex,
  X: printHexUpper,
  b: printBinary,
  o: printOctal,
  c: printChar,
  q: printQuoted,
  t: printBoolean,
  U: printUnicode,
  T: printType,
};

const DIRECTIVE = /%(?:%|([-+# 0]*)(\*|[1-9]\d*)?(?:\.(\*|\d*))?([vsdfeEgGxXbocqtUT]))/g;

interface Directive {
  /** The literal text before it. */
  before: string;
  source: string;
  printer: Printer;
  spec: Spec;
  starWidth: boolean;
  starPrecision: boolean;
}

// Reading a template costs several times as much as filling it, and a program has few of them.
const parse = /* @__PURE__ */ memoize((template) => {
  const directives: Directive[] = [];
  let before = "";
  let from = 0;
  for (const match of template.matchAll(DIRECTIVE)) {
    const [source, flags, width = "", precision = "-1", letter] = match;
    before += template.slice(from, source === "%%" ? match.index + 1 : match.index);
    from = match.index + source.length;
    if (source === "%%") continue;
    const spec = {
      sign: flags.includes("+") ? "+" : flags.includes(" ") ? " " : "",
      left: flags.includes("-"),
      zero: flags.includes("0"),
      alternate: flags.includes("#"),
      width: width === "*" ? 0 : size(Number(width), source),
      precision: precision === "*" ? -1 : size(Number(precision), source),
    };
    const starWidth = width === "*";
    const starPrecision = precision === "*";
    directives.push({ before, source, printer: PRINTERS[letter], spec, starWidth, starPrecision });
    before = "";
  }
  return { directives, end: before + template.slice(from) };
});

function size(value: unknown, source: string): number {
  if (Number.isInteger(value) && Math.abs(value as number) <= MAX_WIDTH) return value as number;
  throw new RangeError(
    `Cannot format ${show(source)}: a width or a precision must be an integer of at most ` +
      `${MAX_WIDTH}, not ${show(value)}`,
  );
}

/**
 * Formats values as Go's `fmt.Sprintf` does.
 *
 * | Verb    | Prints                                    | A precision is                    |
 * | ------- | ----------------------------------------- | --------------------------------- |
 * | `%v`    | anything, as {@linkcode format} does      | as for `%s`, `%d` or `%g`         |
 * | `%s`    | a string                                  | the most characters               |
 * | `%q`    | a string, as {@linkcode quote} does       | the most characters               |
 * | `%d`    | an integer or a bigint                    | the fewest digits                 |
 * | `%b %o` | the same, in base 2 or 8                  | the fewest digits                 |
 * | `%x %X` | the same in hex; bytes; a string's UTF-8  | the fewest digits; the most bytes |
 * | `%f`    | `3.141593`                                | decimals (6)                      |
 * | `%e %E` | `3.141593e+00`                            | decimals (6)                      |
 * | `%g %G` | `%f`, or `%e` below 1e-4 and from 1e6     | significant digits                |
 * | `%c %U` | a code point as `A`, or as `U+0041`       | for `%U`, the fewest digits       |
 * | `%t`    | a boolean                                 |                                   |
 * | `%T`    | the class's name, `null`, or its `typeof` |                                   |
 * | `%%`    | `%`                                       |                                   |
 *
 * The flag `-` pads on the right, `0` pads with zeros, `+` and space sign a positive number, also
 * `Infinity`, and `#` adds `0x`, `0b` or `0`. A `*` takes a width or a precision from the values.
 * Widths count graphemes, not terminal columns. Fractions are rounded from their exact stored value,
 * and a tie goes to the even digit: `%.0f` of 2.5 is `2`, where `toFixed` gives `3`.
 *
 * A value that does not fit its verb prints as {@linkcode format} would print it. An unknown verb,
 * or one without a value, stays as written. Extra values are ignored.
 *
 * @example
 * ```ts
 * import { sprintf } from "@scope/kit/txt";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(sprintf("%-6s|%06.1f|%#x", "héllo", 2.25, 255), "héllo |0002.2|0xff");
 * ```
 *
 * @throws {RangeError} If a width or a precision is not an integer, or is over 1,000,000.
 */
export function sprintf(template: string, ...values: unknown[]): string {
  const { directives, end } = parse(display(template));
  let result = "";
  let next = 0;
  for (let i = 0; i < directives.length; i++) {
    const directive = directives[i];
    const { starWidth, starPrecision, source } = directive;
    let { spec } = directive;
    const at = next + Number(starWidth) + Number(starPrecision);
    if (at > next && at < values.length) {
      const width = starWidth ? size(values[next], source) : spec.width;
      const precision = starPrecision ? Math.max(-1, size(values[at - 1], source)) : spec.precision;
      spec = { ...spec, left: spec.left || width < 0, width: Math.abs(width), precision };
    }
    result += directive.before +
      (at < values.length ? printWith(directive.printer, values[at], spec) : source);
    next = at + 1;
  }
  return result + end;
}
