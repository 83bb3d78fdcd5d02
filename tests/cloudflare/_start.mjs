// Runs a Worker in Miniflare, with a Tail Worker that keeps what Cloudflare would of its logs.
import { setTimeout as sleep } from "node:timers/promises";
import { bundle, requireCloudflare } from "../../scripts/tools.mjs";

const { Miniflare, convertV4MiniflareOptions } = requireCloudflare("miniflare");

export const KEY = "made-up-payment-value";

const TAIL = `const traces = [];
  export default {
    tail(events) {
      for (const { logs, exceptions, outcome } of events) traces.push({ logs, exceptions, outcome });
    },
    fetch: () => Response.json(traces),
  };`;

/** Without a flag, today's date brings `nodejs_compat`. */
export const NO_NODE = ["no_nodejs_compat", "no_nodejs_compat_v2"];

export async function start(context, entry, { flags = ["nodejs_compat"], bindings, ...more } = {}) {
  const external = ["cloudflare:*", "node:*"];
  const common = { modules: true, compatibilityDate: "2026-12-01" };
  let printed = "";
  const miniflare = new Miniflare(convertV4MiniflareOptions({
    host: "127.0.0.1",
    cf: false,
    telemetry: { enabled: false },
    handleStructuredLogs: ({ message }) => printed += `${message}\n`,
    workers: [{
      ...common,
      name: "main",
      script: await bundle({ entryPoints: [entry], external }),
      compatibilityFlags: flags,
      bindings: { PAYMENT_API_KEY: KEY, ...bindings },
      tails: ["tail"],
      ...more,
    }, { ...common, name: "tail", script: TAIL }],
  }));
  context.after(() => miniflare.dispose());
  const tail = await miniflare.getWorker("tail");
  const traces = async () => await (await tail.fetch("http://tail/")).json();
  const linesOf = (all) => all.flatMap(({ logs }) => logs);
  return {
    miniflare,
    traces,
    /** Everything that has left the Worker's console, by any way. */
    everything: async () => printed + JSON.stringify(await traces()),
    call: (path, id = "r1", init = {}) =>
      miniflare.dispatchFetch(`http://shop${path}`, { ...init, headers: { "x-request-id": id } }),
    /** The records that pass a test, once `count` of them have come. Each has its line's `errorInfo`. */
    async records(test = () => true, count = 1) {
      for (let waited = 0;; waited += 50) {
        const all = linesOf(await traces()).map(({ message: [record], errorInfo }) =>
          Object.defineProperty(Object(record), "errorInfo", { value: errorInfo })
        );
        const found = all.filter(test);
        if (found.length >= count) return found;
        if (waited > 30_000) {
          throw new Error(`${found.length} of ${count} came: ${JSON.stringify(all.slice(-30))}`);
        }
        await sleep(50);
      }
    },
  };
}
