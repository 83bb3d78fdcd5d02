import { check, FUNCTION } from "../../../internal/options.ts";
import type { Kysely, Transaction } from "../_kysely.ts";
import { transaction } from "../transaction.ts";

/**
 * Runs a test in a transaction that is always rolled back, and gives what the test returns or throws.
 * If the database was opened with a `context`, the code under test joins that transaction too.
 *
 * @example
 * ```ts
 * import { loadConfig } from "@scope/kit/web/config";
 * import { openDatabase, rolledBack, sqlite } from "@scope/kit/web/db";
 * import { assertEquals } from "@std/assert";
 * import { DatabaseSync } from "node:sqlite";
 *
 * const config = loadConfig({ database: { name: ":memory:" } });
 * await using db = openDatabase(config, { dialects: { sqlite: sqlite(DatabaseSync) } });
 * await db.schema.createTable("notes").addColumn("text", "text").execute();
 * await rolledBack(db, (trx) => trx.insertInto("notes").values({ text: "hi" }).execute());
 * assertEquals(await db.selectFrom("notes").selectAll().execute(), []);
 * ```
 */
export async function rolledBack<Tables, Result>(
  db: Kysely<Tables>,
  test: (transaction: Transaction<Tables>) => Result | Promise<Result>,
): Promise<Result> {
  check("start transaction", "its test", FUNCTION, test);
  const done = new Error("the test is over");
  let result: Result;
  await transaction(db, async (transaction) => {
    result = await test(transaction);
    throw done;
  }).catch((error) => {
    if (error !== done) throw error;
  });
  return result!;
}
