import { isThenable, type Report } from "../internal/record/reporter.ts";
import type { ScopeStorage } from "./options.ts";
import type { Fields } from "./types.ts";

/**
 * The storage of a logger that was given no `context`. Its fields end at the first `await`: holding
 * them longer would put one request's fields on another's records.
 */
export function syncStorage(report: Report): ScopeStorage {
  let current: Fields | undefined;
  let warned = false;
  return {
    getStore: () => current,
    run(store, work) {
      const outer = current;
      current = store;
      let result;
      try {
        result = work();
      } finally {
        current = outer;
      }
      if (!warned && isThenable(result)) {
        warned = true;
        report(
          new Error(
            "Cannot keep a scope's fields past an await: give createLogger a context, such as an AsyncLocalStorage",
          ),
        );
      }
      return result;
    },
  };
}
