import type { CustomRule } from "../validation/rules/types.ts";
import type { Kysely } from "./_kysely.ts";
import { rowRule } from "./_row_rule.ts";
import type { ExistsOptions, RuleContext } from "./row_rule_options.ts";

/**
 * A rule for `rules` that some row has the value in a column. `db` may be a function of the request.
 * On a list it asks for each element in turn, so give the list a `max`.
 *
 * The database compares the values, so the column's collation decides whether letter case counts.
 *
 * @example
 * ```ts ignore
 * const order = rules({ productId: ["required", "integer", exists(db, "products", "id")] });
 * ```
 */
export function exists<Tables, Table extends keyof Tables & string, C = RuleContext>(
  db: Kysely<Tables> | ((c: C) => Kysely<Tables>),
  table: Table,
  column: keyof Tables[Table] & string,
  options: ExistsOptions<Tables[Table], C> = {},
): CustomRule {
  return rowRule("exists", true, db, table, column, options);
}
