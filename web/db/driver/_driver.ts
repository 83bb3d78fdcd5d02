// The driver that Kysely sees, around the dialect's own.
import type { DatabaseConnection, Dialect, Driver } from "kysely";
import { within } from "../../../errors/internal.ts";
import { DatabaseError, TimeoutError } from "../../../errors/standard.ts";
import type { TransactionScope } from "../_transaction_scope.ts";
import { openSource, type Source } from "../dialects/_source.ts";
import { fromDriver } from "./_errors.ts";
import { BorrowedConnection, sessionOf } from "./_guest.ts";
import { type Policy, Session } from "./_session.ts";

/** How long to wait for a connection. Which kind of query will follow is not known yet. */
export function waitLimit(limits: Pick<Policy, "readTimeout" | "writeTimeout">): number {
  const { readTimeout, writeTimeout } = limits;
  return readTimeout && writeTimeout && Math.max(readTimeout, writeTimeout);
}

export function managedDriver(
  dialect: Dialect,
  settings: Omit<Policy, "background">,
  scope: TransactionScope | undefined,
): Driver {
  const pending = new Set<Promise<unknown>>();
  const policy: Policy = {
    ...settings,
    background(work) {
      pending.add(work);
      work.then(() => pending.delete(work));
    },
  };
  const timeout = waitLimit(settings);
  let source: Source;

  const held = (connection: DatabaseConnection) => connection as Session | BorrowedConnection;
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
      const turn = scope && await scope.takeTurn();
      if (turn) return await BorrowedConnection.borrow(turn);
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
        leasing.then((lease) => lease.release()).catch(() => {});
        throw new TimeoutError(`no connection to the database was free within ${timeout} ms`);
      }
    },
    beginTransaction(connection, settings) {
      const { driver, connection: inner } = sessionOf(connection).lease;
      return held(connection).begin(() => driver.beginTransaction(inner, settings));
    },
    commitTransaction: (connection) => held(connection).commit(),
    rollbackTransaction: (connection) => held(connection).rollback(),
    savepoint: savepointMethod("savepoint"),
    rollbackToSavepoint: savepointMethod("rollbackToSavepoint"),
    releaseSavepoint: savepointMethod("releaseSavepoint"),
    releaseConnection: (connection) => held(connection).release(),
    async destroy() {
      await Promise.all(pending);
      await source.close();
    },
  };
}
