// One leased connection: its time limits, its log records, and what a failure means for it.
import { CompiledQuery, type DatabaseConnection, type QueryResult } from "kysely";
import { within } from "../../../errors/internal.ts";
import type { KitError } from "../../../errors/kit_error.ts";
import { TimeoutError } from "../../../errors/standard.ts";
import { runningTimings } from "../../../internal/globals/ambient.ts";
import { roundedMs } from "../../../internal/time.ts";
import { peek } from "../../../internal/values/peek.ts";
import type { Level, Logger } from "../../../log/types.ts";
import type { Lease } from "../dialects/_source.ts";
import { commits, fromDriver, reads } from "./_errors.ts";
import { queryLoggers } from "./_logging.ts";
import { requireWhere } from "./_require_where.ts";

export interface Policy {
  readTimeout: number;
  writeTimeout: number;
  requireWhere: boolean;
  logger: Logger;
  level: Level;
  /** Keeps track of work that outlives its query, so that closing can wait for it. */
  background(work: Promise<unknown>): void;
}

/** Kysely puts it on an error after which SQLite has ended the transaction by itself. */
const ABORTED = /* @__PURE__ */ Symbol.for("kysely.AbortedTransactionError");

export class Session implements DatabaseConnection {
  readonly lease: Lease;
  readonly #policy: Policy;
  /** Why nothing more may be sent. After it, a transaction's statements would each commit alone. */
  #doom: KitError | undefined;
  /**
   * A query that is still running after its time was up, on a connection that cannot be dropped.
   */
  #abandonedQuery: Promise<unknown> | undefined;
  #isDropped = false;
  #inTransaction = false;
  #hasFailed = false;

  constructor(lease: Lease, policy: Policy) {
    this.lease = lease;
    this.#policy = policy;
  }

  async executeQuery<Row>(query: CompiledQuery): Promise<QueryResult<Row>> {
    const started = performance.now();
    try {
      const result = await this.guard(() => this.lease.connection.executeQuery<Row>(query), query);
      this.#log(query, started, { rows: Number(result.numAffectedRows ?? result.rows.length) });
      return result;
    } catch (error) {
      // Only its code: whoever catches the error logs it.
      this.#log(query, started, { failed: peek(error, "code") });
      throw error;
    }
  }

  /** The time limit is for each chunk, since the reader sets the pace. */
  async *streamQuery<Row>(
    query: CompiledQuery,
    chunkSize?: number,
  ): AsyncIterableIterator<QueryResult<Row>> {
    const started = performance.now();
    const chunks = this.lease.connection.streamQuery<Row>(query, chunkSize!);
    const outcome: { rows: number; failed?: unknown } = { rows: 0 };
    try {
      for (let next; !(next = await this.guard(() => chunks.next(), query)).done;) {
        outcome.rows += next.value.rows.length;
        yield next.value;
      }
    } catch (error) {
      outcome.failed = peek(error, "code");
      throw error;
    } finally {
      if (!this.#doom) await this.guard(async () => await chunks.return?.(), query);
      this.#log(query, started, outcome);
    }
  }

  /**
   * Runs one exchange with the server within its time limit. What it throws is a kit error.
   *
   * @param isFinal Whether it may store something for good, so that it must not be repeated unheard.
   */
  async guard<T>(
    work: () => Promise<T>,
    query?: CompiledQuery,
    isFinal = query !== undefined && (this.#inTransaction ? commits(query.sql) : !reads(query.sql)),
  ): Promise<T> {
    if (this.#doom) throw this.#doom;
    if (query && this.#policy.requireWhere) requireWhere(query);
    const isRead = query !== undefined && reads(query.sql);
    const timeout = isRead ? this.#policy.readTimeout : this.#policy.writeTimeout;
    let running: Promise<T> | undefined;
    let limit: AbortSignal | undefined;
    try {
      return await within({ timeout }, (signal) => (limit = signal, running = work()));
    } catch (thrown) {
      this.#hasFailed = true;
      if (limit?.aborted) throw this.#abandon(running!, timeout, isFinal, query);
      const error = fromDriver(thrown, query, isFinal);
      if (error.code === "CONNECTION_LOST") this.#drop();
      if (peek(thrown, ABORTED) && this.#inTransaction) {
        this.#inTransaction = false;
        this.#doom ??= error;
      }
      // MySQL has rolled the whole transaction back by now.
      if (error.code === "CONNECTION_LOST" || error.code === "DEADLOCK" && this.#inTransaction) {
        this.#doom ??= error;
      }
      throw error;
    }
  }

  #abandon(
    running: Promise<unknown>,
    ms: number,
    isFinal: boolean,
    query?: CompiledQuery,
  ): KitError {
    const { lease } = this;
    if (!lease.drop) this.#abandonedQuery = running.catch(() => {});
    else if (this.#drop()) {
      this.#policy.background(
        lease.stop("session").catch((error) => {
          this.#policy.logger.warn("Cannot stop a query that timed out", fromDriver(error));
        }),
      );
    }
    const doubt = isFinal ? ", and its outcome is unknown" : "";
    return this.#doom ??= new TimeoutError(`the query took more than ${ms} ms${doubt}`, {
      context: {
        ...query && { sql: query.sql },
        ...isFinal && { notRetried: "its outcome is unknown" },
      },
      retryable: isFinal ? false : undefined,
    });
  }

  #drop(): boolean {
    if (this.#isDropped || !this.lease.drop) return false;
    this.lease.drop();
    return this.#isDropped = true;
  }

  // Kysely calls these three from 0.29 on, for a query whose signal may abort it.

  async collectSessionInfo(): Promise<void> {
    await (this.lease.connection as { collectSessionInfo?(): unknown }).collectSessionInfo?.();
  }

  cancelQuery(control: unknown): Promise<void> {
    return this.lease.stop("query", control);
  }

  killSession(control: unknown): Promise<void> {
    return this.lease.stop("session", control);
  }

  async begin(start: () => Promise<void>): Promise<void> {
    await this.guard(start);
    this.#inTransaction = true;
    this.#hasFailed = false;
  }

  async commit(): Promise<void> {
    const { driver, connection } = this.lease;
    // After a failure that was caught, PostgreSQL rolls back at a commit, and sends no error. Kysely's
    // own driver notices and throws. Another's may not, so there a query must bring the error out.
    if (this.#hasFailed && !this.lease.isKyselys) {
      await this.guard(() => connection.executeQuery(CompiledQuery.raw("select 1")));
    }
    await this.guard(() => driver.commitTransaction(connection), undefined, true);
    this.#inTransaction = false;
  }

  /** Never throws, which would hide the error that led to it. */
  async rollback(): Promise<void> {
    const { driver, connection } = this.lease;
    if (!this.#inTransaction || this.#isDropped) return;
    this.#inTransaction = false;
    if (this.#abandonedQuery) {
      this.#abandonedQuery = this.#abandonedQuery.then(() => driver.rollbackTransaction(connection))
        .catch(() => {});
      return;
    }
    this.#doom = undefined;
    try {
      await this.guard(() => driver.rollbackTransaction(connection));
    } catch (error) {
      // The next user must not find a transaction open.
      this.#drop();
      this.#policy.logger.warn("Cannot roll back a transaction", error);
    }
  }

  async release(): Promise<void> {
    if (this.#isDropped) return;
    const { release } = this.lease;
    if (!this.#abandonedQuery) return await release();
    this.#abandonedQuery.then(release).catch((error) => {
      this.#policy.logger.warn("Cannot release a connection", fromDriver(error));
    });
  }

  #log({ sql, queryId }: CompiledQuery, started: number, outcome: object): void {
    const logger = queryLoggers.get(queryId)?.().named("db") ?? this.#policy.logger;
    const ms = performance.now() - started;
    runningTimings(logger)?.addTiming("db", ms);
    logger[this.#policy.level]("query", () => ({
      sql,
      durationMs: roundedMs(ms),
      ...outcome,
    }));
  }
}
