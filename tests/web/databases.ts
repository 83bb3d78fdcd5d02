// The databases that the suite runs on: SQLite, and the servers that .ci/run has started.
import process from "node:process";
import { loadConfig } from "../../web/config/mod.ts";
import { mysql, openDatabase, postgres, sqlite } from "../../web/db/mod.ts";
import { testLogger } from "../support.ts";

const { KIT_POSTGRES_PORT, KIT_MARIADB_PORT } = process.env;
const account = { name: "kit", username: "kit", password: "kit-test-password" };

/** Undefined on Node 20, which has no SQLite of its own. */
export const Sqlite = await import(process.versions.bun ? "bun:sqlite" : "node:sqlite")
  .then((module) => module.DatabaseSync ?? module.Database, () => undefined);

export const databases = [
  Sqlite && { name: "SQLite", dialect: sqlite(Sqlite), settings: { name: ":memory:" } },
  KIT_POSTGRES_PORT && {
    name: "PostgreSQL",
    dialect: postgres((await import("pg")).default),
    settings: { ...account, port: Number(KIT_POSTGRES_PORT) },
    server: {
      sleep: "pg_sleep",
      id: "pg_backend_pid()",
      kill: (id) => `select pg_terminate_backend(${id}, 5000)`,
      sessions: "select pid as id from pg_stat_activity where datname = 'kit'",
      cipher: "select cipher as value from pg_stat_ssl where pid = pg_backend_pid()",
    },
  },
  KIT_MARIADB_PORT && {
    name: "MariaDB",
    dialect: mysql((await import("mysql2")).default),
    settings: { ...account, port: Number(KIT_MARIADB_PORT) },
    server: {
      sleep: "sleep",
      id: "connection_id()",
      kill: (id) => `kill ${id}`,
      sessions: "select id from information_schema.processlist where db = 'kit'",
      cipher:
        "select variable_value as value from information_schema.session_status where variable_name = 'ssl_cipher'",
    },
  },
].filter(Boolean);

/** Runs `work` on a database that is closed afterwards. */
export async function opened({ dialect, settings }, more, work, options = {}) {
  const { log, records } = testLogger({ level: "debug" });
  const config = loadConfig({ database: { connection: "tested", ...settings, ...more } });
  const db = openDatabase(config, { dialects: { tested: dialect }, logger: log, ...options });
  try {
    return await work(db, { log, records });
  } finally {
    await db.destroy();
  }
}

/** The same, with a new table of `items` whose ids and names are given. */
export function withItems(database, names, work, more = {}, options = {}) {
  return opened(database, more, async (db, logged) => {
    await db.schema.dropTable("items").ifExists().execute();
    await db.schema.createTable("items")
      .addColumn("id", "integer", (column) => column.primaryKey())
      .addColumn("name", "varchar(100)", (column) => column.unique())
      .addColumn("parent", "integer")
      .addForeignKeyConstraint("has_parent", ["parent"], "items", ["id"])
      .execute();
    for (const [i, name] of names.entries()) await add(db, i + 1, name);
    logged.records.length = 0;
    return await work(db, logged);
  }, options);
}

export function add(db, id, name = `item ${id}`, parent = null) {
  return db.insertInto("items").values({ id, name, parent }).execute();
}

export async function idsIn(db) {
  return (await db.selectFrom("items").select("id").orderBy("id").execute()).map(({ id }) => id);
}
