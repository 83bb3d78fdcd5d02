import {
  type QueryCompiler,
  type RawNode,
  type SqliteDatabase,
  SqliteDialect,
  SqliteQueryCompiler,
  ValueNode,
} from "kysely";
import { ConfigurationError } from "../../../errors/standard.ts";
import { check, FUNCTION } from "../../../internal/options.ts";
import type { DialectFactory } from "./dialect.ts";

/** `DatabaseSync` from `node:sqlite`, or the class of `bun:sqlite` or of `better-sqlite3`. */
export type SqliteClass = new (path: string, options: never) => unknown;

interface Statement {
  reader?: boolean;
  columnNames?: string[];
  columns(): unknown[];
  all(...values: unknown[]): object[];
  run(...values: unknown[]): { changes: number; lastInsertRowid: number };
  iterate(...values: unknown[]): IterableIterator<object>;
}
interface Database {
  inTransaction?: boolean;
  isTransaction?: boolean;
  prepare(sql: string): Statement;
  exec(sql: string): unknown;
  close(): void;
}

/**
 * The SQLite dialect, for {@linkcode openDatabase}. `database.name` is the file, or `:memory:`, and
 * `database.options` go to the class. Foreign keys are enforced, and a lock is awaited for 5 s. A
 * boolean is stored as 1 or 0, and a date as ISO text.
 *
 * @example
 * ```ts
 * import { loadConfig } from "@scope/kit/web/config";
 * import { openDatabase, sqlite } from "@scope/kit/web/db";
 * import { DatabaseSync } from "node:sqlite";
 *
 * const config = loadConfig({ database: { connection: "sqlite", name: ":memory:" } });
 * await using db = openDatabase(config, { dialects: { sqlite: sqlite(DatabaseSync) } });
 * await db.schema.createTable("notes").addColumn("text", "text").execute();
 * ```
 */
export function sqlite(Database: SqliteClass): DialectFactory {
  check("use SQLite", "its database class", FUNCTION, Database);
  return ({ name, options }) => {
    // With no name, SQLite makes a database that is gone when it closes.
    if (!name) {
      throw new ConfigurationError(
        'Cannot open database: database.name must be a file, or ":memory:"',
      );
    }
    // Bun takes empty options to mean that no access is allowed.
    const rest = Object.keys(options).length > 0 ? [options] : [];
    const dialect = new SqliteDialect({
      database: () => Promise.resolve(adapt(Reflect.construct(Database, [name, ...rest]))),
    });
    return Object.assign(dialect, { createQueryCompiler: sqliteCompiler });
  };
}

function adapt(database: Database): SqliteDatabase {
  database.exec("pragma foreign_keys = on; pragma busy_timeout = 5000");
  // Deno's and Node's rows have no prototype, unlike those of any other driver.
  const plain = (row: object) => Object.getPrototypeOf(row) ? row : { ...row };
  const adapted = {
    get inTransaction() {
      return (database.inTransaction ?? database.isTransaction)!;
    },
    close: () => database.close(),
    prepare(sql: string) {
      const statement = database.prepare(sql);
      return {
        reader: statement.reader ?? (statement.columnNames ?? statement.columns()).length > 0,
        all: (values: readonly unknown[]) => statement.all(...values.map(storable)).map(plain),
        run: (values: readonly unknown[]) => statement.run(...values.map(storable)),
        *iterate(values: readonly unknown[]) {
          for (const row of statement.iterate(...values.map(storable))) yield plain(row);
        },
      };
    },
  };
  return adapted;
}

function storable(value: unknown): unknown {
  if (typeof value === "boolean") return Number(value);
  if (value instanceof Date) return value.toISOString();
  // The drivers would take an object for named parameters, and shift all the others along.
  if (typeof value === "object" && value !== null && !ArrayBuffer.isView(value)) {
    throw new TypeError("SQLite cannot store an object or an array: pass it as JSON text");
  }
  return value;
}

/** The SQL of `contains`, around its column and its pattern. */
const CONTAINS = "lower(?) like lower(?) escape '!'";

/**
 * SQLite's `lower` and `like` know the case of ASCII letters alone. So a search for any other letter is
 * written as a `glob`, in which each letter is a set of its cases: `[ñÑ]`.
 */
function sqliteCompiler(): QueryCompiler {
  return new class extends SqliteQueryCompiler {
    protected override visitRaw(node: RawNode): void {
      const [column, given] = node.parameters;
      const pattern = given && ValueNode.is(given) && given.value;
      if (
        typeof pattern !== "string" || !/[^ -~]/.test(pattern) ||
        node.sqlFragments.join("?") !== CONTAINS
      ) return super.visitRaw(node);
      this.visitNode(column);
      this.append(" glob ");
      this.appendValue(pattern.replace(/!?./gsu, toGlob));
    }
  }();
}

function toGlob(piece: string): string {
  if (piece === "%" || piece === "_") return piece === "%" ? "*" : "?";
  const char = piece.replace(/^!(?=.)/s, "");
  const upper = char.toUpperCase();
  const cases = new Set([char, char.toLowerCase(), upper, upper.toLowerCase()]);
  // These have a second form, to which no change of case leads.
  if (upper === "Σ") cases.add("ς");
  if (char === "ß") cases.add("ẞ");
  const single = [...cases].filter((form) => [...form].length === 1);
  return single.length > 1 || "*?[".includes(char) ? `[${single.join("")}]` : char;
}
