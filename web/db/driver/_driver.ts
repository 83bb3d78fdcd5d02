// The driver that Kysely sees, around the dialect's own.
import {
  CompiledQuery,
  type DatabaseConnection,
  type Dialect,
  type Driver,
  type QueryResult,
} from "kysely";
import { within } from "../../../errors/internal.ts";
import { DatabaseError, TimeoutError } from "../../../errors/standard.ts";
import { savepointSql } from "../_flavour.ts";
import type { TransactionScope, Turn } from "../_transaction_scope.ts";
import { openSource, type Source } from "../dialects/_source.ts";
import { fromDriver } from "./_errors.ts";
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

// The connection of a carried transaction, lent to a query that was not handed that transaction.

let savepoints = 0;

class BorrowedConnection implements DatabaseConnection {
  readonly session: Session;
  readonly #turn: Turn;
  readonly #giveBack: () => void;
  #savepoint: ReturnType<typeof savepointSql> | undefined;

  static borrow(turn: Turn): Promise<BorrowedConnection> {
    return new Promise((resolve, reject) => {
      turn.transaction.getExecutor().provideConnection((lent) =>
        new Promise<void>((giveBack) =>
          resolve(new BorrowedConnection(sessionOf(lent), turn, giveBack))
        )
      ).catch(reject).finally(turn.end);
    });
  }

  constructor(session: Session, turn: Turn, giveBack: () => void) {
    this.session = session;
    this.#turn = turn;
    this.#giveBack = giveBack;
  }

  executeQuery<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
    return this.session.executeQuery(query);
  }

  streamQuery<Row>(query: CompiledQuery, size?: number): AsyncIterableIterator<QueryResult<Row>> {
    return this.session.streamQuery(query, size);
  }

  cancelQuery(control: unknown): Promise<void> {
    return this.session.cancelQuery(control);
  }

  killSession(control: unknown): Promise<void> {
    return this.session.killSession(control);
  }

  collectSessionInfo(): Promise<void> {
    return this.session.collectSessionInfo();
  }

  /** Kysely's own `db.transaction()` nests too. */
  begin(): Promise<void> {
    this.#savepoint = savepointSql<never>(this.#turn.transaction, `kit_guest_${++savepoints}`);
    return this.#send("start");
  }

  commit(): Promise<void> {
    return this.#send("keep");
  }

  /** If this fails the whole transaction is lost, and its next statement says so. */
  rollback(): Promise<void> {
    return this.#send("undo").catch(() => {});
  }

  release(): Promise<void> {
    return Promise.resolve(this.#giveBack());
  }

  async #send(step: "start" | "keep" | "undo"): Promise<void> {
    for (const sql of this.#savepoint![step]) await this.executeQuery(CompiledQuery.raw(sql));
  }
}

function sessionOf(connection: DatabaseConnection): Session {
  return connection instanceof BorrowedConnection ? connection.session : connection as Session;
}
