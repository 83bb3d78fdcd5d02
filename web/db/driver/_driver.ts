// The driver that Kysely sees, around the dialect's own.
import type { DatabaseConnection, Dialect, Driver } from "kysely";
import { within } from "../../../errors/internal.ts";
import { DatabaseError, TimeoutError } from "../../../errors/standard.ts";
import { openSource, type Source } from "../dialects/_source.ts";
import { fromDriver } from "./_errors.ts";
import { type Policy, Session } from "./_session.ts";

export function managedDriver(dialect: Dialect, settings: Omit<Policy, "background">): Driver {
  const pending = new Set<Promise<unknown>>();
  const policy: Policy = {
    ...settings,
    background(work) {
      pending.add(work);
      work.then(() => pending.delete(work));
    },
  };
  // Which kind of query will follow is not known yet.
  const { readTimeout, writeTimeout } = settings;
  const timeout = readTimeout && writeTimeout && Math.max(readTimeout, writeTimeout);
  let source: Source;

  const sessionOf = (connection: DatabaseConnection) => connection as Session;
  const savepointMethod =
    (method: "savepoint" | "rollbackToSavepoint" | "releaseSavepoint"): Driver["savepoint"] =>
    (connection, ...rest) => {
      const { driver, connection: inner } = sessionOf(connection).lease;
      if (!driver[method]) throw new DatabaseError(`this dialect has no ${method}()`);
      return sessionOf(connection).guard(() => driver[method]!(inner, ...rest));
    };

  return {
    async init() {
      source = await openSource(dialect).catch((error) => Promise.reject(fromDriver(error)));
    },
    async acquireConnection() {
      const leasing = source.lease();
      let limit: AbortSignal | undefined;
      try {
        return new Session(
          await within({ timeout }, (signal) => (limit = signal, leasing)),
          policy,
        );
      } catch (error) {
        if (!limit?.aborted) throw fromDriver(error);
        // Its failure, should it come, says no more than the timeout has.
        leasing.then(({ driver, connection }) => driver.releaseConnection(connection))
          .catch(() => {});
        throw new TimeoutError(`no connection to the database was free within ${timeout} ms`);
      }
    },
    beginTransaction(connection, settings) {
      const { driver, connection: inner } = sessionOf(connection).lease;
      return sessionOf(connection).begin(() => driver.beginTransaction(inner, settings));
    },
    commitTransaction: (connection) => sessionOf(connection).commit(),
    rollbackTransaction: (connection) => sessionOf(connection).rollback(),
    savepoint: savepointMethod("savepoint"),
    rollbackToSavepoint: savepointMethod("rollbackToSavepoint"),
    releaseSavepoint: savepointMethod("releaseSavepoint"),
    releaseConnection: (connection) => sessionOf(connection).release(),
    async destroy() {
      await Promise.all(pending);
      await source.close();
    },
  };
}
