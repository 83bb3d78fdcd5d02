import { sql } from "kysely";
import { is } from "../../errors/chain/is.ts";
import { join } from "../../errors/many/join.ts";
import { check, FUNCTION, oneOf, problemsOf, refuse } from "../../internal/options/rules.ts";
import { isSqlServer } from "./_flavour.ts";
import type { AccessMode, IsolationLevel, Kysely, Transaction } from "./_kysely.ts";
import { loggingPlugin } from "./driver/_logging.ts";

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
  if (db.isTransaction && (options?.isolationLevel || options?.accessMode)) {
    problems.push("a nested one cannot have its own isolationLevel or accessMode");
  }
  // On one connection, the rollback of either would undo the other's work too.
  if (occupied.has(db)) {
    problems.push(
      "a nested one is still open here: await it, or nest in the transaction that its work is given",
    );
  }
  refuse("start transaction", problems);

  if (db.isTransaction) return await nested(db as Transaction<Tables>, work);
  let builder = db.transaction();
  if (options.isolationLevel) builder = builder.setIsolationLevel(options.isolationLevel);
  if (options.accessMode) builder = builder.setAccessMode(options.accessMode);
  return await builder.execute(async (transaction) => await work(transaction));
}

async function nested<Tables, Result>(
  outer: Transaction<Tables>,
  work: (transaction: Transaction<Tables>) => Result | Promise<Result>,
): Promise<Result> {
  const depth = (depths.get(outer) ?? 0) + 1;
  const inner = outer.withPlugin(loggingPlugin());
  depths.set(inner, depth);
  const [save, undo, release] = isSqlServer(outer)
    ? ["save transaction", "rollback transaction"]
    : ["savepoint", "rollback to savepoint", "release savepoint"];
  const name = `kit_${depth}`;
  const send = async (command?: string) =>
    command && await sql.raw(`${command} ${name}`).execute(outer);

  occupied.add(outer);
  try {
    await send(save);
    try {
      const result = await work(inner);
      await send(release);
      return result;
    } catch (error) {
      // After a deadlock or a timeout the whole transaction is lost, and this fails the same way.
      const failure = await send(undo).then(() => send(release)).then(
        () => error,
        (other) => other,
      );
      throw failure === error || is(error, failure) ? error : join(error, failure);
    }
  } finally {
    occupied.delete(outer);
  }
}
