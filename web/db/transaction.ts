import { sql } from "kysely";
import { is } from "../../errors/chain/is.ts";
import { join } from "../../errors/many/join.ts";
import { check, FUNCTION, oneOf, problemsOf, refuse } from "../../internal/options.ts";
import { savepointSql } from "./_flavour.ts";
import type { AccessMode, IsolationLevel, Kysely, KyselyPlugin, Transaction } from "./_kysely.ts";
import { withPlugins } from "./_plugins.ts";
import { transactionScopeOf } from "./_transaction_scope.ts";
import { checkKyselyVersion } from "./open_database.ts";

/** Options for {@linkcode transaction}. Only the outermost one can have them. */
export interface TransactionOptions {
  /** The isolation level, where the database has it. */
  isolationLevel?: IsolationLevel;
  /** Whether it may write. */
  accessMode?: AccessMode;
}

/** How deep each nested transaction is, and those that have one open inside them. */
const depths = /* @__PURE__ */ new WeakMap<object, number>();
const occupied = /* @__PURE__ */ new WeakSet<object>();

/**
 * Runs `work` in a transaction, which commits if it returns and rolls back if it throws. Given a
 * transaction, it nests through a savepoint: a failure undoes only the inner work.
 *
 * If the database was opened with a `context`, every query that `work` makes on it joins the
 * transaction, and a call of this function inside `work` nests. Nested transactions that start side by
 * side then take turns. Without a context, the second is refused.
 *
 * @example
 * ```ts
 * import { loadConfig } from "@scope/kit/web/config";
 * import { openDatabase, sqlite, transaction } from "@scope/kit/web/db";
 * import { assertEquals } from "@std/assert";
 * import { DatabaseSync } from "node:sqlite";
 *
 * const config = loadConfig({ database: { name: ":memory:" } });
 * await using db = openDatabase(config, { dialects: { sqlite: sqlite(DatabaseSync) } });
 * await db.schema.createTable("notes").addColumn("text", "text").execute();
 * await transaction(db, async (outer) => {
 *   await outer.insertInto("notes").values({ text: "kept" }).execute();
 *   await transaction(outer, async (inner) => {
 *     await inner.insertInto("notes").values({ text: "undone" }).execute();
 *     throw new Error("no");
 *   }).catch(() => {});
 * });
 * assertEquals(await db.selectFrom("notes").selectAll().execute(), [{ text: "kept" }]);
 * ```
 */
export async function transaction<Tables, Result>(
  db: Kysely<Tables>,
  work: (transaction: Transaction<Tables>) => Result | Promise<Result>,
  options: TransactionOptions = {},
): Promise<Result> {
  check("start transaction", "its work", FUNCTION, work);
  const levels = "read uncommitted,read committed,repeatable read,serializable,snapshot";
  const problems = problemsOf(options, {
    isolationLevel: oneOf(levels.split(",")),
    accessMode: oneOf(["read only", "read write"]),
  });
  const scope = transactionScopeOf(db);
  const current = scope?.current;
  if ((db.isTransaction || current) && (options?.isolationLevel || options?.accessMode)) {
    problems.push("a nested one cannot have its own isolationLevel or accessMode");
  }
  // On one connection, the rollback of either would undo the other's work too.
  if (occupied.has(db)) {
    problems.push(
      "a nested one is still open here: await it, or nest in the transaction that its work is given",
    );
  }
  refuse("start transaction", problems);

  const run = async (given: Transaction<Tables>) =>
    await (scope ? scope.carry(given as never, () => work(given)) : work(given));
  const { plugins } = db.getExecutor();
  checkKyselyVersion("start transaction", db);
  if (db.isTransaction && db !== current?.transaction as unknown) {
    return await nested(db as Transaction<Tables>, plugins, run);
  }
  const turn = current && await scope!.takeTurn();
  if (turn) return await nested(turn.transaction as never, plugins, run).finally(turn.end);
  let builder = db.transaction();
  if (options.isolationLevel) builder = builder.setIsolationLevel(options.isolationLevel);
  if (options.accessMode) builder = builder.setAccessMode(options.accessMode);
  return await builder.execute(run);
}

async function nested<Tables, Result>(
  outer: Transaction<Tables>,
  plugins: readonly KyselyPlugin[],
  work: (transaction: Transaction<Tables>) => Promise<Result>,
): Promise<Result> {
  const around = transactionScopeOf(outer)?.current?.transaction;
  const depth = (depths.get(outer) ?? depths.get(around!) ?? 0) + 1;
  const inner = withPlugins(outer, plugins);
  depths.set(inner, depth);
  const { start, undo, keep } = savepointSql(outer, `kit_${depth}`);
  const send = async (statements: string[]) => {
    for (const statement of statements) await sql.raw(statement).execute(outer);
  };

  occupied.add(outer);
  try {
    await send(start);
    try {
      const result = await work(inner);
      await send(keep);
      return result;
    } catch (error) {
      // After a deadlock or a timeout the whole transaction is lost, and this fails the same way.
      const failure = await send(undo).then(() => error, (other) => other);
      throw failure === error || is(error, failure) ? error : join(error, failure);
    }
  } finally {
    occupied.delete(outer);
  }
}
