// tests/runtimes/browsers/pages.mjs runs these blocks with the real packages.
import { assertEquals } from "@std/assert";
import { testLogger } from "../../../support.ts";

class Options {
  constructor(options) {
    Object.assign(this, options);
  }
}

export default {
  "createRoot(": async (run) => {
    const { log, records } = testLogger();
    const { root } = await run({ log, element: {}, createRoot: (_, options) => options });
    root.onCaughtError(new Error("no cart"), { componentStack: "at Cart" });
    const { error, componentStack } = records[0].fields;
    assertEquals([error.message, componentStack], ["no cart", "at Cart"]);
  },

  "new QueryClient(": async (run) => {
    const { log, records } = testLogger();
    const given = { log, QueryClient: Options, QueryCache: Options, MutationCache: Options };
    const { queryCache, mutationCache } = (await run(given)).queryClient;
    queryCache.onError(new Error("a"), { queryKey: ["order"] });
    mutationCache.onError(new Error("b"), {}, {}, { options: { mutationKey: ["pay"] } });
    assertEquals(records.map(({ fields }) => fields.query ?? fields.mutation), [["order"], [
      "pay",
    ]]);
  },
};
