import { check, integer, oneOf } from "../../internal/options.ts";
import { columnsOf } from "../../internal/text/columns.ts";

const COLUMNS = /* @__PURE__ */ integer(0);
const ALIGN = /* @__PURE__ */ oneOf(["left", "right", "center"]);

/**
 * Adds spaces to a text until it takes `columns` columns of a terminal, as
 * {@linkcode displayWidth} counts them. `align` is where the text stands. A text that is wider
 * already is returned as it is.
 *
 * @example
 * ```ts
 * import { padColumns } from "@scope/kit/txt";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(padColumns("日本", 6), "日本  ");
 * assertEquals(padColumns("日本", 6, "right"), "  日本");
 * ```
 */
export function padColumns(
  text: string,
  columns: number,
  align: "left" | "right" | "center" = "left",
): string {
  check("pad", "columns", COLUMNS, columns);
  check("pad", "align", ALIGN, align);
  const missing = Math.max(0, columns - columnsOf(text));
  const before = align === "left" ? 0 : align === "right" ? missing : Math.floor(missing / 2);
  return " ".repeat(before) + text + " ".repeat(missing - before);
}
