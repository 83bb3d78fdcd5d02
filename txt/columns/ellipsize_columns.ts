import { check } from "../../internal/options.ts";
import { columnsOf, cutAtColumn } from "../../internal/text/columns.ts";
import { LIMIT } from "../slicing/ellipsize.ts";

/**
 * Shortens a text to at most `columns` columns of a terminal, as {@linkcode displayWidth} counts
 * them, `suffix` included. It splits neither a character nor a colour code, and it keeps the codes
 * of the part that it cuts, so a colour still ends. A limit below the suffix's width gives what
 * fits of the suffix.
 *
 * @example
 * ```ts
 * import { ellipsizeColumns } from "@scope/kit/txt";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(ellipsizeColumns("日本語のテキスト", 9), "日本語...");
 * assertEquals(ellipsizeColumns("\x1b[31mfailed\x1b[0m", 5, "…"), "\x1b[31mfail…\x1b[0m");
 * ```
 */
export function ellipsizeColumns(text: string, columns: number, suffix: string = "..."): string {
  check("ellipsize", "columns", LIMIT, columns);
  if (columnsOf(text) <= columns) return text;
  const { kept, codes } = cutAtColumn(text, Math.max(0, columns - columnsOf(suffix)));
  const end = cutAtColumn(suffix, columns);
  return kept + end.kept + end.codes + codes;
}
