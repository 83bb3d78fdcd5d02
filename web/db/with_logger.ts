import { check } from "../../internal/options.ts";
import { LOGGER } from "../../log/internal.ts";
import type { Logger } from "../../log/types.ts";
import type { Kysely } from "./_kysely.ts";
import { loggingPlugin } from "./driver/_logging.ts";

/**
 * The same database, on the same pool, with its queries logged to another logger: a job's, or a
 * request's outside `createApp`.
 *
 * @example
 * ```ts ignore
 * await withLogger(db, requestLogger(request)).selectFrom("products").selectAll().execute();
 * ```
 */
export function withLogger<Database extends Pick<Kysely<never>, "isTransaction">>(
  db: Database,
  logger: Logger,
): Database {
  check("log queries", "the logger", LOGGER, logger);
  return (db as unknown as Kysely<never>).withPlugin(loggingPlugin(() => logger)) as never;
}
