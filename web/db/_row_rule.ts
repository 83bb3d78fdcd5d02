// What `unique` and `exists` share: asking whether a table has a row with some value.
import { sql } from "kysely";
import {
  either,
  FUNCTION,
  problem,
  problemsOf,
  refuse,
  type Rule,
  STRING,
  withMethods,
} from "../../internal/options.ts";
import { peek, tagOf } from "../../internal/values/peek.ts";
import { FOR_REQUEST, type ForRequest } from "../_service.ts";
import type { CustomRule } from "../validation/rules/types.ts";
import { isSqlServer } from "./_flavour.ts";
import type { Kysely } from "./_kysely.ts";
import { transactionScopeOf } from "./_transaction_scope.ts";
import type { RuleContext } from "./row_rule_options.ts";
import { transaction } from "./transaction.ts";

type Columns = Record<string, unknown>;
type Untyped = Kysely<Record<string, Columns>>;
type ColumnsFor = (c: RuleContext, data: Readonly<Columns>) => Columns | undefined;

/** @param wantsRow Whether a value is valid if a row has it, rather than if none does. */
export function rowRule(
  name: string,
  wantsRow: boolean,
  source: unknown,
  table: string,
  column: string,
  options: object,
): CustomRule {
  const given: [string, Rule, unknown][] = [
    ["the database", either(withMethods("selectFrom"), FUNCTION), source],
    ["the table", STRING, table],
    ["the column", STRING, column],
  ];
  refuse(`define ${name}`, [
    ...given.filter(([, rule, value]) => !rule.test(value)).map((wrong) => problem(...wrong)),
    ...problemsOf(options, { where: FUNCTION, ...!wantsRow && { except: FUNCTION } }),
  ]);
  const { where, except } = options as Record<string, ColumnsFor | undefined>;

  async function test(value: unknown, data: Readonly<Columns>, request?: RuleContext) {
    const c = request ?? missingRequest(name);
    let db = (typeof source === "function" ? source(c) : source) as Untyped;
    // The twin logs its queries with the request's id.
    if (typeof source !== "function" && request?.get("log")) {
      db = (peek(db, FOR_REQUEST) as ForRequest | undefined)?.(() =>
        c.get("log") as never
      ) as Untyped ?? db;
    }
    const scope = Object.entries(where?.(c, data) ?? {});
    const own = Object.entries(except?.(c, data) ?? {});
    const isOfOneRow = own.length > 0 && own.every(([, value]) => value !== undefined);
    for (const item of new Set(Array.isArray(value) ? value : [value])) {
      if (!isScalar(item)) return false;
      if (await hasRow(db, table, column, item, scope, isOfOneRow ? own : []) !== wantsRow) {
        return false;
      }
    }
    return true;
  }
  return { name, test, requestOnly: true };
}

/** Nothing else may reach the driver, which may write an object into the SQL as a list of conditions. */
function isScalar(value: unknown): boolean {
  return /^(string|number|bigint|boolean)$/.test(typeof value) || tagOf(value) === "Date";
}

function missingRequest(name: string): RuleContext {
  return new Proxy({} as RuleContext, {
    get: () => refuse(`check ${name}`, ["it reads the request, so it must run under validate()"]),
  });
}

async function hasRow(
  db: Untyped,
  table: string,
  column: string,
  value: unknown,
  scope: [string, unknown][],
  own: [string, unknown][],
): Promise<boolean> {
  const all = (pairs: [string, unknown][]) => sql.join(pairs.map(equals), sql` and `);
  const find = (db: Untyped) => {
    let query = db.selectFrom(table).select(sql.ref(column).as("found"))
      .where(sql<boolean>`${all([[column, value], ...scope])}`);
    // A plain `not` would also pass over the rows that have null in one of these columns.
    if (own.length > 0) {
      query = query.where(sql<boolean>`case when ${all(own)} then 1 else 0 end = 0`);
    }
    return (isSqlServer(db) ? query.top(1) : query.limit(1)).executeTakeFirst();
  };
  try {
    // On PostgreSQL, a failure outside a savepoint would end the whole transaction.
    const isInside = db.isTransaction || transactionScopeOf(db)?.current;
    const row = await (isInside ? transaction(db, find) : find(db));
    // MySQL takes the text "1st" for the number 1.
    return row !== undefined && (typeof row.found !== "number" || row.found === Number(value));
  } catch (error) {
    // No row has a value that its column cannot hold.
    if (peek(error, "code") === "INVALID_VALUE") return false;
    throw error;
  }
}

function equals([column, value]: [string, unknown]) {
  if (value === null || value === undefined) return sql`${sql.ref(column)} is null`;
  if (!isScalar(value)) return sql`1 = 0`;
  // As text, because to MySQL the number 0 equals any word, and so does false.
  const text = typeof value === "object"
    ? value
    : String(typeof value === "boolean" ? +value : value);
  return sql`${sql.ref(column)} = ${text}`;
}
