/**
 * [Kysely](https://kysely.dev), opened from the config, with logged queries, time limits, kit
 * errors, nested transactions and pages. You pass in the driver. It does not need Hono.
 *
 * ```ts
 * import { loadConfig } from "@scope/kit/web/config";
 * import { openDatabase, sqlite } from "@scope/kit/web/db";
 * import { DatabaseSync } from "node:sqlite";
 *
 * const config = loadConfig({ database: { connection: "sqlite", name: ":memory:" } });
 * await using db = openDatabase(config, { dialects: { sqlite: sqlite(DatabaseSync) } });
 * ```
 *
 * @module
 */

export * from "./contains.ts";
export * from "./dialects/dialect.ts";
export * from "./dialects/mysql.ts";
export * from "./dialects/postgres.ts";
export * from "./dialects/sql_server.ts";
export * from "./dialects/sqlite.ts";
export * from "./escape_like.ts";
export * from "./exists.ts";
export * from "./from_no_result.ts";
export { type DatabaseOptions, openDatabase } from "./open_database.ts";
export * from "./paginate.ts";
export * from "./row_rule_options.ts";
export * from "./testing/factory.ts";
export * from "./testing/rolled_back.ts";
export * from "./transaction.ts";
export * from "./unique.ts";
export * from "./with_logger.ts";
