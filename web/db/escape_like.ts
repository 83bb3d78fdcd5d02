import { check, STRING } from "../../internal/options.ts";

/**
 * Makes text match only itself in a `LIKE` pattern. PostgreSQL and MySQL take a backslash as the
 * escape unless told otherwise. SQLite and SQL Server have none until the query says `ESCAPE`,
 * which {@linkcode contains} does for you.
 *
 * @example
 * ```ts
 * import { escapeLike } from "@scope/kit/web/db";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(escapeLike("50%_off"), "50\\%\\_off");
 * ```
 */
export function escapeLike(text: string, escape = "\\"): string {
  check("escape pattern", "the text", STRING, text);
  const isEscape = (value: unknown) => typeof value === "string" && /^[^%_[\w]$/.test(value);
  check("escape pattern", "the escape", {
    expected: "one sign other than %, _ and [",
    test: isEscape,
  }, escape);
  // `[` starts a set in SQL Server, and elsewhere loses nothing by an escape.
  return text.replaceAll(escape, () => escape + escape).replace(/[%_[]/g, (char) => escape + char);
}
