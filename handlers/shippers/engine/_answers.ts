// What becomes of a batch once its request has ended: it is delivered, sent again or given up.
import { fullMessage } from "../../../errors/chain/full_message.ts";
import { is } from "../../../errors/chain/is.ts";
import { isRetryable } from "../../../errors/chain/is_retryable.ts";
import { steadyNow } from "../../../internal/time.ts";
import { BAD_RECORD, type Item, type Prepared, type Receipt } from "../_transport.ts";
import type { Backlog } from "./_backlog.ts";
import type { Batcher } from "./_batcher.ts";
import type { Outage } from "./_outage.ts";

/** A batch on its way. Whoever removes it from the engine's flights accounts for its records. */
export interface Flight<Data> {
  batch: Item<Data>[];
  started: number;
  /** The last requests of a closing page have neither of these, and are never called back. */
  request?: Prepared;
  controller?: AbortController;
}

export class Answers<Data> {
  /** When every record that was tried was last refused for what is in it. Only a new one can help. */
  stuckAt = -Infinity;
  readonly #backlog: Backlog<Data>;
  readonly #batcher: Batcher<Data>;
  readonly #outage: Outage;
  /** Why the last batch was refused. A later success may show that its records were to blame. */
  #objection = "";

  constructor(backlog: Backlog<Data>, batcher: Batcher<Data>, outage: Outage) {
    this.#backlog = backlog;
    this.#batcher = batcher;
    this.#outage = outage;
  }

  succeeded({ batch, request, started }: Flight<Data>, receipt: Receipt | undefined): void {
    this.#outage.end();
    const bad = this.#batcher.succeeded(batch, request?.bytes ?? 0, steadyNow() - started);
    this.#backlog.drop(bad, this.#objection);
    this.#backlog.deliver(batch, receipt);
  }

  /** @param isToldOf Whether `onError` has just been warned, and need not hear of an outage too. */
  failed(flight: Flight<Data>, error: unknown, isToldOf: boolean): void {
    if (!isRetryable(error)) return this.#refused(flight, error);
    const { batch, request, started } = flight;
    const now = steadyNow();
    this.#batcher.failed(batch, request?.bytes ?? 0, now - started, error, now);
    const final = this.#outage.failed(batch, error, started, now);
    if (final !== undefined) return this.#backlog.drop(batch, final);
    this.#backlog.putBack(batch);
    if (this.#outage.isNews && !isToldOf) this.#tellKept();
  }

  /** Deals with a failure that the protocol does not retry. */
  #refused({ batch, request, started }: Flight<Data>, error: unknown): void {
    const now = steadyNow();
    const backlog = this.#backlog;
    const outage = this.#outage;
    const why = this.#objection = fullMessage(error);
    const verdict = this.#batcher.judge(batch, request?.bytes ?? Infinity, error, now);
    if (!outage.isRefusing) outage.end();
    if (verdict === "in parts") return backlog.putBack(batch);
    if (verdict === "bad") return backlog.drop(batch, why);
    const all = [...batch, ...this.#batcher.giveUp()].sort((a, b) => a.serial - b.serial);
    if (!backlog.disk) return backlog.drop(all, why);

    // The key or the address may be mended by the next start, so a spool makes this an outage.
    if (!outage.isRefusing) backlog.reports.forgetWaiting();
    outage.refused(error, started, now);
    if (is(error, BAD_RECORD)) {
      this.stuckAt = now;
      backlog.disk.wantsNewRecord = true;
    }
    backlog.putBack(all);
    backlog.giveToSpares(why);
    this.#tellKept();
  }

  #tellKept(): void {
    const why = `${this.#outage.reason}; they are kept, and will be sent again`;
    this.#backlog.tellPending("send", why);
  }
}
