// The transaction that an async context carries, for queries that were not handed it.
import { DatabaseError } from "../../errors/standard.ts";
import { refuse } from "../../internal/options.ts";
import type { ScopeStorage } from "../../log/options.ts";
import type { Kysely, Transaction } from "./_kysely.ts";
import { Turns } from "./_turns.ts";

/** One call of `transaction`. */
export interface OpenTransaction {
  transaction: Transaction<never>;
  outer: OpenTransaction | undefined;
  state: "open" | "kept" | "undone";
  /** Its queries and nested transactions take turns, so that none is undone by another's rollback. */
  turns: Turns;
}

export interface Turn {
  transaction: Transaction<never>;
  end(): void;
}

/** What is in the context. Several databases may share one. */
class Store extends Map<TransactionScope, OpenTransaction> {}

/** By the dialect's adapter, which is what all the copies of a Kysely instance share. */
export const transactionScopes: WeakMap<object, TransactionScope> = /* @__PURE__ */ new WeakMap();

export function transactionScopeOf<Tables>(db: Kysely<Tables>): TransactionScope | undefined {
  return transactionScopes.get(db.getExecutor().adapter);
}

export class TransactionScope {
  readonly #context: ScopeStorage;
  readonly #timeout: number;

  constructor(context: ScopeStorage, timeout: number) {
    this.#context = context;
    this.#timeout = timeout;
  }

  get #store(): Store | undefined {
    const store = this.#context.getStore();
    // Whatever replaced the store may have hidden a transaction.
    if (store !== undefined && !(store instanceof Store)) {
      refuse("find transaction", [
        "the database's context holds something else: give it an AsyncLocalStorage of its own",
      ]);
    }
    return store as Store | undefined;
  }

  /** The innermost transaction around the caller that has not been kept yet. */
  get current(): OpenTransaction | undefined {
    let carried = this.#store?.get(this);
    while (carried?.state === "kept") carried = carried.outer;
    return carried;
  }

  /** Waits until the caller may use the current transaction. There may be none, or none by then. */
  async takeTurn(): Promise<Turn | undefined> {
    for (let carried; (carried = this.current);) {
      // Work that outlives a rollback must not go on alone, and commit its half.
      if (isUndone(carried)) {
        throw new DatabaseError("the transaction that this work began in was rolled back");
      }
      const end = await carried.turns.take(this.#timeout);
      if (carried.state === "open" && !isUndone(carried)) {
        return { transaction: carried.transaction, end };
      }
      end();
    }
    return undefined;
  }

  /** Runs `work` with a transaction in its context, and waits for the queries that it has begun. */
  async carry<Result>(transaction: Transaction<never>, work: () => Result): Promise<Result> {
    const turns = new Turns();
    const carried: OpenTransaction = { transaction, outer: this.current, state: "open", turns };
    try {
      const store = new Store(this.#store).set(this, carried);
      const result = await this.#context.run(store as never, work);
      const end = await turns.take(this.#timeout);
      carried.state = "kept";
      end();
      return result;
    } catch (error) {
      carried.state = "undone";
      await turns.take(this.#timeout).then((end) => end(), () => {});
      throw error;
    }
  }
}

function isUndone(carried: OpenTransaction | undefined): boolean {
  return carried !== undefined && (carried.state === "undone" || isUndone(carried.outer));
}
