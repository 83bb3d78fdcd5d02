import { MysqlDialect, type MysqlPool, type MysqlPoolConnection } from "kysely";
import { ConfigurationError } from "../../../errors/standard.ts";
import { check, withMethods } from "../../../internal/options.ts";
import { CONNECT_TIMEOUT, leaseFrom, sources, sslOf } from "./_source.ts";
import type { DialectFactory } from "./dialect.ts";

/** The `mysql2` package: its main entry, not `mysql2/promise`. */
export interface MysqlPackage {
  /** Makes its pool. */
  createPool(config: never): unknown;
  /** Makes a single connection. */
  createConnection(config: never): unknown;
}

type Callback<T> = (error: unknown, result: T) => void;
interface Connection {
  threadId: number;
  query(sql: string, done: Callback<unknown>): unknown;
  on(event: string, listener: () => void): unknown;
  release(): void;
  destroy(): void;
}
interface Pool {
  getConnection(done: Callback<Connection>): void;
  end(done: Callback<void>): void;
}

/**
 * The MySQL and MariaDB dialect, for {@linkcode openDatabase}. Dates are sent and read as UTC.
 * `database.options` are more options for `mysql2`'s pool.
 *
 * To verify a certificate, the host must be a name. MySQL's own default login needs TLS, or
 * `allowPublicKeyRetrieval` in `database.options`.
 *
 * @example
 * ```ts ignore
 * import mysql2 from "mysql2";
 * const db = openDatabase(config, { dialects: { mysql: mysql(mysql2) } });
 * ```
 */
export function mysql(mysql2: MysqlPackage): DialectFactory {
  check("use MySQL", "the mysql2 package", withMethods("createPool", "createConnection"), mysql2);
  if ("PromisePool" in mysql2) {
    throw new TypeError('Cannot use MySQL: import "mysql2", not "mysql2/promise"');
  }
  return (settings) => {
    const { host, port = 3306, name, username, password, pool: limits } = settings;
    // Given an address, the driver would check the certificate against "localhost".
    if (settings.tls.mode === "verify" && /^[\d.]+$|:/.test(host)) {
      throw new ConfigurationError(
        "Cannot open database: to verify MySQL's certificate, database.host must be a name, not an address",
      );
    }
    const ssl = sslOf(settings);
    const config = () => ({
      host,
      port,
      database: name,
      user: username,
      password,
      ssl: ssl && { ...ssl, verifyIdentity: settings.tls.mode === "verify" },
      connectTimeout: CONNECT_TIMEOUT,
      timezone: "Z",
      supportBigNumbers: true, // one that a number cannot hold comes as text, rather than rounded
      stringifyObjects: true, // otherwise an object for a value is written out as SQL
      ...settings.options,
    });
    const open = () =>
      mysql2.createPool({ connectionLimit: limits.maxOpen, ...config() } as never) as Pool;
    const stop = async (what: string, threadId: number) => {
      // A connection of its own, because the pool may be full of such queries.
      const connection = mysql2.createConnection(config() as never) as Connection;
      connection.on("error", () => {}); // the query's callback gets it too
      try {
        const sql = `kill ${what === "query" ? "query" : "connection"} ${threadId}`;
        await promised((done) => connection.query(sql, done));
      } catch (error) {
        if ((error as { code?: string }).code !== "ER_NO_SUCH_THREAD") throw error;
      } finally {
        connection.destroy();
      }
    };

    const dialect = new MysqlDialect({ pool: () => Promise.resolve(open() as never) });
    sources.set(dialect, () => {
      const pool = open();
      // The driver has no lifetime, and closes what is idle with a timer that never stops.
      const born = new WeakMap<Connection, number>();
      const idle = new Set<Connection>();
      /** The leases that are out or asked for. Past the pool's size, some are queued. */
      let demand = 0;
      const isOld = (connection: Connection) =>
        limits.maxLifetime > 0 && performance.now() - born.get(connection)! > limits.maxLifetime;
      const take = async (): Promise<Connection> => {
        const connection = await promised<Connection>((done) => pool.getConnection(done));
        idle.delete(connection);
        if (!born.has(connection)) {
          born.set(connection, performance.now());
          for (const event of ["error", "end"]) connection.on(event, () => idle.delete(connection));
        } else if (isOld(connection)) {
          connection.destroy();
          return await take();
        }
        return connection;
      };
      return {
        async lease() {
          demand++;
          const connection = await take().catch((error) => (demand--, Promise.reject(error)));
          const taken = {
            query: connection.query.bind(connection),
            release() {
              const isWanted = demand-- > limits.maxOpen;
              if (idle.size >= limits.maxIdle && !isWanted) return connection.destroy();
              idle.add(connection);
              connection.release();
            },
          } as unknown as MysqlPoolConnection;
          const single: MysqlPool = { getConnection: (done) => done(null, taken), end() {} };
          return await leaseFrom(new MysqlDialect({ pool: single }), {
            drop: () => (demand--, connection.destroy()),
            stop: (what) => stop(what, connection.threadId),
          });
        },
        close: () => promised((done) => pool.end(done)),
      };
    });
    return dialect;
  };
}

function promised<T>(start: (done: Callback<T>) => void): Promise<T> {
  return new Promise((resolve, reject) =>
    start((error, result) => error ? reject(error) : resolve(result))
  );
}
