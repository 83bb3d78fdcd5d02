/**
 * Checked, typed settings from a file and the environment. It needs neither Hono nor Kysely.
 *
 * ```ts
 * import { loadConfig } from "@scope/kit/web/config";
 * import { assertEquals } from "@std/assert";
 *
 * assertEquals(loadConfig({ server: { port: 3000 } }).get("server.port"), 3000);
 * ```
 *
 * @module
 */

export * from "./base_url.ts";
export * from "./load_config.ts";
export * from "./parse_env.ts";
export * from "./read_config.ts";
export type {
  BuiltInEntries,
  Config,
  ConfigOf,
  ConfigOptions,
  Entries,
  Entry,
  EntryTypes,
  LogEntries,
  PathOf,
  ValueAt,
  Variables,
} from "./types.ts";
