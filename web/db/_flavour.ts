import { type Kysely, sql } from "kysely";

/** SQL Server has its own words for savepoints and for paging. Its placeholders give it away. */
export function isSqlServer<Tables>(db: Kysely<Tables>): boolean {
  return sql`${0}`.compile(db).sql === "@1";
}

/** The statements that start a savepoint, undo its work and keep it. */
export function savepointSql<Tables>(
  db: Kysely<Tables>,
  name: string,
): Record<"start" | "undo" | "keep", string[]> {
  if (isSqlServer(db)) {
    return {
      start: [`save transaction ${name}`],
      undo: [`rollback transaction ${name}`],
      keep: [],
    };
  }
  const keep = [`release savepoint ${name}`];
  return { start: [`savepoint ${name}`], undo: [`rollback to savepoint ${name}`, ...keep], keep };
}
