import { ConfigurationError } from "../../errors/standard.ts";
import {
  arrayOf,
  check,
  FUNCTION,
  OBJECT,
  problemsOf,
  refuse,
  show,
  withMethods,
} from "../../internal/options.ts";
import { ASYNC_DISPOSE, LEVEL, LOGGER } from "../../log/internal.ts";
import { log } from "../../log/log.ts";
import type { ScopeStorage } from "../../log/options.ts";
import type { Level, Logger } from "../../log/types.ts";
import { FOR_REQUEST, type ForRequest, viewOf } from "../_service.ts";
import { CONFIG } from "../config/_built_in.ts";
import type { Config } from "../config/types.ts";
import { Kysely, type KyselyPlugin } from "./_kysely.ts";
import { TransactionScope, transactionScopes } from "./_transaction_scope.ts";
import type { DialectFactory } from "./dialects/dialect.ts";
import { managedDriver, waitLimit } from "./driver/_driver.ts";
import { loggingPlugin } from "./driver/_logging.ts";

/** Options for {@linkcode openDatabase}. */
export interface DatabaseOptions {
  /** The dialects that `database.connection` may name: the kit's, or any other of Kysely's. */
  dialects: Readonly<Record<string, DialectFactory>>;
  /** Where queries are logged, under the name `db`. The default is `log`. */
  logger?: Logger;
  /** The level of a query's record. The default is `debug`. */
  level?: Level;
  /** Kysely's plugins. */
  plugins?: readonly KyselyPlugin[];
  /**
   * An `AsyncLocalStorage` that nothing else uses. With it, each query that is made during the work of
   * {@linkcode transaction} joins that transaction, without being handed it.
   */
  context?: ScopeStorage;
}

/**
 * Makes a Kysely instance from the config's `database` section. It connects at the first query.
 * Queries are logged without their parameters, and have time limits. What fails is a kit error: a
 * unique violation is a 409, and a deadlock or a lost connection is retryable.
 *
 * As one of an app's `services` it logs with the request's id, and is closed with the app.
 *
 * When a query's time is up, PostgreSQL and MySQL stop it, and its connection is replaced. With
 * Kysely 0.29, a query's own `signal` also stops it on those two, if you pass Kysely's
 * `inflightQueryAbortStrategy: "cancel query"`.
 *
 * @example
 * ```ts
 * import { statusOf } from "@scope/kit/errors";
 * import { loadConfig } from "@scope/kit/web/config";
 * import { openDatabase, sqlite } from "@scope/kit/web/db";
 * import { assertEquals } from "@std/assert";
 * import { DatabaseSync } from "node:sqlite";
 *
 * const config = loadConfig({ database: { name: ":memory:" } });
 * const dialects = { sqlite: sqlite(DatabaseSync) };
 * await using db = openDatabase<{ tags: { name: string } }>(config, { dialects });
 * await db.schema.createTable("tags").addColumn("name", "text", (c) => c.unique()).execute();
 * const insert = db.insertInto("tags").values({ name: "tea" });
 * await insert.execute();
 * assertEquals(await insert.execute().catch(statusOf), 409);
 * ```
 *
 * @throws {ConfigurationError} If `database.connection` names none of the dialects, or if Kysely is
 * older than 0.28.
 */
export function openDatabase<Tables = Record<string, Record<string, unknown>>>(
  config: Config,
  options: DatabaseOptions,
): Kysely<Tables> {
  checkKyselyVersion("open database", Kysely.prototype);
  check("open database", "the config", CONFIG, config);
  refuse("open database", [
    ...problemsOf(options, {
      dialects: {
        expected: "an object of functions, such as { sqlite: sqlite(DatabaseSync) }",
        test: (value) => OBJECT.test(value) && Object.values(value as object).every(FUNCTION.test),
      },
      logger: LOGGER,
      level: LEVEL,
      plugins: arrayOf(withMethods("transformQuery", "transformResult")),
      context: withMethods("run", "getStore"),
    }),
    ...options?.dialects === undefined ? ["dialects is missing"] : [],
  ]);
  const { dialects, logger = log, level = "debug", plugins = [], context } = options;
  const settings = config.get("database");
  const { connection, readTimeout, writeTimeout } = settings;
  if (!Object.hasOwn(dialects, connection)) {
    throw new ConfigurationError(
      `Cannot open database: database.connection is ${show(connection)}, but the dialects are ${
        Object.keys(dialects).join(", ") || "none"
      }`,
    );
  }
  const dialect = dialects[connection](settings);
  check("open database", `what ${connection} returned`, withMethods("createDriver"), dialect);

  const requireWhere = settings.requireWhere !== false;
  const policy = { readTimeout, writeTimeout, requireWhere, logger: logger.named("db"), level };
  const scope = context && new TransactionScope(context, waitLimit(policy));
  // The kit's driver does the queueing for a single connection, with a time limit.
  const adapter = viewOf(
    dialect.createAdapter(),
    (value, key) => key === "supportsMultipleConnections" ? true : value,
  );
  if (scope) transactionScopes.set(adapter, scope);
  const db = new Kysely<Tables>({
    dialect: {
      createDriver: () => managedDriver(dialect, policy, scope),
      createAdapter: () => adapter,
      createQueryCompiler: () => dialect.createQueryCompiler(),
      createIntrospector: (db) => dialect.createIntrospector(db),
    },
    plugins: [...plugins],
  });
  const forRequest: ForRequest = (logger) => db.withPlugin(loggingPlugin(logger));
  return Object.assign(db, { [FOR_REQUEST]: forRequest, [ASYNC_DISPOSE]: () => db.destroy() });
}

/**
 * Refuses a Kysely before 0.28, given an instance or the prototype. A package on JSR can ask only for
 * `npm:kysely@0`, so Deno gives it whichever 0.x the project has. An older one would fail later, with
 * "setAccessMode is not a function" or the like.
 */
export function checkKyselyVersion(action: string, db: object): void {
  // Kysely does not export its version. `startTransaction` came with 0.28.
  if ("startTransaction" in db) return;
  throw new ConfigurationError(
    `Cannot ${action}: the kit needs Kysely 0.28 or later, and this one is older. ` +
      `Run "deno add npm:kysely@latest" or "npm install kysely@latest"`,
  );
}
