import { MssqlDialect } from "kysely";
import { OBJECT, problemsOf, refuse, withMethods } from "../../../internal/options.ts";
import { CONNECT_TIMEOUT } from "./_source.ts";
import type { DialectFactory } from "./dialect.ts";

/** The two packages that Kysely needs for SQL Server. */
export interface SqlServerPackages {
  /** The `tedious` package. */
  tedious: { Connection: new (config: never) => unknown };
  /** The `tarn` package. */
  tarn: { Pool: unknown };
}

/**
 * The SQL Server dialect, for {@linkcode openDatabase}. `database.options` are more of `tedious`'s
 * `options`. Of the pool's settings only `maxOpen` applies. It has never met a real server.
 *
 * @example
 * ```ts ignore
 * import * as tarn from "tarn";
 * import * as tedious from "tedious";
 * const db = openDatabase(config, { dialects: { mssql: sqlServer({ tedious, tarn }) } });
 * ```
 */
export function sqlServer(packages: SqlServerPackages): DialectFactory {
  refuse(
    "use SQL Server",
    problemsOf(
      OBJECT.test(packages) ? { tedious: null, tarn: null, ...packages as object } : packages,
      {
        tedious: withMethods("Connection"),
        tarn: withMethods("Pool"),
      },
    ),
  );
  const { tedious, tarn } = packages;
  return (settings) => {
    const { host, port = 1433, name, username, password, tls: { mode, ...keys } } = settings;
    const { readTimeout, writeTimeout } = settings;
    const connectionFactory = () =>
      new tedious.Connection({
        server: host,
        authentication: { type: "default", options: { userName: username, password } },
        options: {
          // A named instance is found by its name, and the driver refuses a port beside it.
          ...!settings.options.instanceName && { port },
          database: name,
          encrypt: mode !== "off",
          trustServerCertificate: mode === "require",
          cryptoCredentialsDetails: keys,
          connectTimeout: CONNECT_TIMEOUT,
          // The driver has one limit for all queries, at which it cancels them on the server.
          requestTimeout: readTimeout && writeTimeout && Math.max(readTimeout, writeTimeout),
          ...settings.options,
        },
      } as never);
    return new MssqlDialect({
      tedious: { ...tedious, connectionFactory },
      tarn: {
        ...tarn,
        options: { min: 0, max: settings.pool.maxOpen, propagateCreateError: true },
      },
    } as never);
  };
}
