import { isSqlServer } from "./_flavour.ts";
import type { Kysely } from "./_kysely.ts";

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
