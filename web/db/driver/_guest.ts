// The connection of a carried transaction, lent to a query that was not handed that transaction.
import { CompiledQuery, type DatabaseConnection, type QueryResult } from "kysely";
import { savepointSql } from "../_savepoints.ts";
import type { Turn } from "../_transaction_scope.ts";
import type { Session } from "./_session.ts";

let savepoints = 0;

export class BorrowedConnection implements DatabaseConnection {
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

export function sessionOf(connection: DatabaseConnection): Session {
  return connection instanceof BorrowedConnection ? connection.session : connection as Session;
}
