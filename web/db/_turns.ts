import { within } from "../../errors/internal.ts";
import { TimeoutError } from "../../errors/standard.ts";

/** The use of one connection, by one caller at a time, in the order in which they asked. */
export class Turns {
  #last: Promise<void> | undefined;

  /** Waits for a turn, and gives what ends it. A `timeout` of 0 is no limit. */
  async take(timeout = 0): Promise<() => void> {
    const before = this.#last;
    let resolve: () => void;
    const mine = this.#last = new Promise((done) => resolve = done);
    const end = () => {
      if (this.#last === mine) this.#last = undefined;
      resolve();
    };
    if (before) {
      await within({ timeout }, () => before).catch(() => {
        before.then(end);
        throw new TimeoutError(`the transaction's connection was not free within ${timeout} ms`);
      });
    }
    return end;
  }
}
