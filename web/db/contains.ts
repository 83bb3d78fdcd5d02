import { sql } from "kysely";
import type { Expression, SqlBool } from "./_kysely.ts";
import { escapeLike } from "./escape_like.ts";

/**
 * A condition that a column has some text in it, in any letter case, on any dialect. The text is
 * only text: `%` and `_` match themselves.
 *
 * @example
 * ```ts ignore
 * db.selectFrom("products").selectAll().where(contains("name", search));
 * ```
 */
export function contains(column: string, text: string): Expression<SqlBool> {
  // `dialects/sqlite.ts` knows this SQL by its words. A backslash as the escape is spelt
  // differently in MySQL.
  const pattern = `%${escapeLike(text, "!")}%`;
  return sql<SqlBool>`lower(${sql.ref(column)}) like lower(${pattern}) escape '!'`;
}
