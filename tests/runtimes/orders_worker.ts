// A Cloudflare Worker with requests, a queue and a cron trigger. Its records go to Workers Logs, and
// to the collector in the variable LOGS_URL. It needs no Node compatibility.
import { annotate, httpHandler, requestLogger, wrapWorker } from "@scope/kit/handlers";
import { OrderNotFound, PaymentFailed } from "../../examples/orders/errors.ts";

interface Env {
  LOGS_URL: string;
  PAYMENT_API_KEY: string;
}

/** As long as a database would take. */
const pause = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

async function charge(id: unknown, env: Env): Promise<void> {
  await pause(5);
  // Real services do quote the key in their errors. The kit hides it, because it knows the bindings.
  const cause = new Error(`the bank refused ${env.PAYMENT_API_KEY}`);
  if (id === 13) throw new PaymentFailed({ id }, { cause });
}

export default wrapWorker({
  async fetch(request, _env: Env, ctx) {
    const log = requestLogger(request);
    const id = Number(new URL(request.url).pathname.split("/").at(-1));
    await pause(id % 20);
    ctx.waitUntil(pause(30).then(() => log.info("counted", { id }))); // after the response
    if (id % 2 !== 1) throw new OrderNotFound({ id });
    return Response.json({ id, total: 59.9 });
  },

  async queue(batch, env) {
    // A failure is logged, and thrown on, so that the queue delivers the batch again.
    for (const { body: id } of batch.messages) await charge(id, env);
  },

  scheduled(controller) {
    annotate(controller, { expired: 3 }); // joins the run's closing record
  },
}, (env) => ({ also: httpHandler({ url: env.LOGS_URL, encode: JSON.stringify }) }));
