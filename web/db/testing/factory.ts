import { sql } from "kysely";
import {
  check,
  either,
  FUNCTION,
  integer,
  isObject,
  OBJECT,
  STRING,
} from "../../../internal/options.ts";
import type { Insertable, Kysely, Selectable, Transaction } from "../_kysely.ts";
import { transaction } from "../transaction.ts";

/** What replaces a generator's values: the same for each row, or a function of the row's number. */
export type Overrides<Values> = Values | ((n: number) => Values);

/** Makes rows for tests. It comes from {@linkcode factory}. */
export interface Factory<Table extends string, Row> {
  /** Makes `count` rows, or one, and saves none. */
  make<More extends object = object>(
    count?: number,
    overrides?: Overrides<Partial<Row> & More>,
  ): (Row & More)[];
  /** Makes rows and inserts them, all or none. It gives them as they are stored, with their ids. */
  save<Tables extends Record<Table, unknown>>(
    db: Kysely<Tables> | Transaction<Tables>,
    count?: number,
    overrides?: Overrides<Partial<Insertable<Tables[Table]>>>,
  ): Promise<Selectable<Tables[Table]>[]>;
}

type Values = Record<string, unknown>;
type AnyDatabase = Kysely<Record<string, Values>>;

/**
 * Defines how the rows of a table are made in tests. `generate` is given each row's number, which
 * counts from 1 and is never repeated.
 *
 * @example
 * ```ts
 * import { factory } from "@scope/kit/web/db";
 * import { assertEquals } from "@std/assert";
 *
 * const users = factory("users", (n) => ({ name: `user ${n}`, role: "reader" }));
 * assertEquals(users.make(2, { role: "admin" }), [
 *   { name: "user 1", role: "admin" },
 *   { name: "user 2", role: "admin" },
 * ]);
 * ```
 */
export function factory<const Table extends string, Row extends object>(
  table: Table,
  generate: (n: number) => Row,
): Factory<Table, Row> {
  check("define factory", "the table", STRING, table);
  check("define factory", "the generator", FUNCTION, generate);
  let made = 0;
  function make(count = 1, overrides: Overrides<object> = {}): Values[] {
    check("make rows", "the count", integer(0, 1e6), count);
    check("make rows", "the overrides", either(OBJECT, FUNCTION), overrides);
    return Array.from({ length: count }, () => {
      const n = ++made;
      const parts = [generate(n), typeof overrides === "function" ? overrides(n) : overrides];
      // A promise would spread as an empty row.
      const isRow = (part: unknown) => isObject(part) && !Array.isArray(part) && !part.then;
      for (const part of parts) {
        check("make rows", "a row", { expected: "an object of values", test: isRow }, part);
      }
      return { ...parts[0], ...parts[1] };
    });
  }
  async function save(db: AnyDatabase, count?: number, overrides?: object): Promise<Values[]> {
    const rows = make(count, overrides);
    return await transaction(db, async (db) => {
      const stored = [];
      for (const row of rows) stored.push(await insert(db, table, row));
      return stored;
    });
  }
  return { make, save } as never;
}

async function insert(db: AnyDatabase, table: string, row: Values): Promise<Values> {
  const { supportsReturning, supportsOutput } = db.getExecutor().adapter;
  const query = db.insertInto(table).values(row);
  if (supportsReturning) return await query.returningAll().executeTakeFirstOrThrow();
  if (supportsOutput) return await query.outputAll("inserted").executeTakeFirstOrThrow();
  // MySQL returns only an automatic id. `_rowid` is its name for a primary key that is one integer.
  const { insertId } = await query.executeTakeFirstOrThrow();
  if (!insertId) return row;
  const found = db.selectFrom(table).selectAll().where(sql`_rowid`, "=", insertId);
  return await found.executeTakeFirstOrThrow();
}
