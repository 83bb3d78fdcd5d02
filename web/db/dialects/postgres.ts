import { PostgresDialect, type PostgresPoolClient } from "kysely";
import { check, withMethods } from "../../../internal/options.ts";
import { CONNECT_TIMEOUT, leaseFrom, sources, sslOf } from "./_source.ts";
import type { DialectFactory } from "./dialect.ts";

/** The `pg` package, with the class of `pg-cursor` if you stream. */
export interface PostgresPackage {
  /** Its pool. */
  Pool: new (config: never) => unknown;
  /** Its single connection. */
  Client: new (config: never) => unknown;
  /** What Kysely's `stream()` needs. */
  Cursor?: unknown;
}

interface Emitter {
  on(event: string, listener: (subject: Emitter) => void): unknown;
}
interface Client extends Emitter {
  processID: number;
  connect(): Promise<void>;
  query(text: string, values: unknown[]): Promise<unknown>;
  release(destroy?: boolean): void;
  end(): Promise<void>;
}
interface Pool extends Emitter {
  idleCount: number;
  waitingCount: number;
  connect(): Promise<Client>;
  end(): Promise<void>;
}

/**
 * The PostgreSQL dialect, for {@linkcode openDatabase}. `database.options` are more options for
 * `pg`'s pool.
 *
 * @example
 * ```ts ignore
 * import pg from "pg";
 * const db = openDatabase(config, { dialects: { postgres: postgres(pg) } });
 * ```
 */
export function postgres(pg: PostgresPackage): DialectFactory {
  check("use PostgreSQL", "the pg package", withMethods("Pool", "Client"), pg);
  const cursor = pg.Cursor as undefined;
  return (settings) => {
    const { host, port = 5432, name, username, password, pool: limits } = settings;
    const config = {
      host,
      port,
      database: name,
      user: username,
      password,
      ssl: sslOf(settings) ?? false,
      max: limits.maxOpen,
      maxLifetimeSeconds: limits.maxLifetime / 1000,
      ...settings.options,
    };
    // The pool's own option would also limit the wait for a connection that is in use.
    class Connection extends (pg.Client as new (config: object) => object) {
      constructor() {
        super({ connectionTimeoutMillis: CONNECT_TIMEOUT, ...config });
        // Unheard, a connection that breaks between queries would end the process. The next query
        // on it fails, and says so.
        (this as unknown as Emitter).on("error", () => {});
      }
    }
    const open = () => {
      const pool = new pg.Pool({ Client: Connection, ...config } as never) as Pool;
      pool.on("error", () => {}); // an idle connection broke, and the pool has let it go
      return pool;
    };
    const stop = async (what: string, processId: number) => {
      // A connection of its own, because the pool may be full of such queries.
      const client = new Connection() as Client;
      try {
        await client.connect();
        const verb = what === "query" ? "cancel" : "terminate";
        await client.query(`select pg_${verb}_backend($1)`, [processId]);
      } finally {
        await client.end();
      }
    };

    const dialect = new PostgresDialect({
      pool: () => Promise.resolve(open() as never),
      cursor,
    });
    sources.set(dialect, () => {
      const pool = open();
      return {
        async lease() {
          const client = await pool.connect();
          const taken = {
            query: client.query.bind(client),
            release: (destroy?: boolean) =>
              client.release(destroy || pool.idleCount >= limits.maxIdle && !pool.waitingCount),
          } as unknown as PostgresPoolClient;
          const single = {
            connect: () => Promise.resolve(taken),
            end: () => Promise.resolve(),
            options: {},
          };
          return await leaseFrom(new PostgresDialect({ pool: single, cursor }), {
            drop: () => client.release(true),
            stop: (what) => stop(what, client.processID),
          });
        },
        close: () => pool.end(),
      };
    });
    return dialect;
  };
}
