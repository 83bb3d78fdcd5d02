import {
  FUNCTION,
  OBJECT,
  problem,
  problemsOf,
  refuse,
  STRING,
  UNCHECKED,
  withMethods,
} from "../../internal/options.ts";
import { log } from "../../log/log.ts";
import { attachExchange, Exchange, EXCHANGE_RULES, type Kind } from "../requests/_exchange.ts";
import { flushInBackground } from "../requests/_server_info.ts";
import { signalIn } from "../requests/answers/_frameworks.ts";
import type { Job, JobOptions } from "../requests/job.ts";
import { withoutSecrets } from "./_without_secrets.ts";
import { beginWork, watchBackground } from "./worker/_late_work.ts";
import { WorkerLog } from "./worker/_worker_log.ts";

const JOB: Kind = {
  message: "job",
  idKey: "jobId",
  places: { job: undefined, outcome: undefined, durationMs: undefined },
};

/**
 * Runs a job, a queue's message or any other piece of work as a request is served: its records have
 * one id, and one record ends it, with the outcome, the duration and what {@linkcode annotate} added.
 * It returns what the work returns, and throws what it throws.
 *
 * @example
 * ```ts
 * import { annotate, runJob } from "@scope/kit/handlers";
 *
 * await runJob("send-receipt", (job) => {
 *   job.log.info("rendering"); // INFO: rendering [jobId=m7]
 *   annotate(job, { order: 42 });
 * }, { id: "m7" }); // INFO: job [jobId=m7 job=send-receipt outcome=ok durationMs=0.4 order=42]
 * ```
 *
 * @throws {TypeError} If options are wrong. Then the work does not start.
 */
export async function runJob<T>(
  name: string,
  work: (job: Job) => T | PromiseLike<T>,
  options: JobOptions = {},
): Promise<T> {
  refuse("run job", [
    ...STRING.test(name) ? [] : [problem("name", STRING, name)],
    ...FUNCTION.test(work) ? [] : [problem("work", FUNCTION, work)],
    ...problemsOf(options, {
      ...EXCHANGE_RULES,
      id: {
        expected: "a string or a number",
        test: (id) => id === null || /^(string|number|bigint)$/.test(typeof id),
      },
      // They come from a message, and a wrong one is no reason not to do the work.
      traceparent: UNCHECKED,
      tracestate: UNCHECKED,
      env: OBJECT,
      ctx: withMethods("waitUntil"),
    }),
  ]);
  const id = `${options.id ?? ""}` || crypto.randomUUID();
  const { env, ctx } = options;
  if (env) options = { ...(WorkerLog.latest ??= new WorkerLog({})).startJob(env), ...options };
  const exchange = new Exchange(JOB, options, id, (name) => options[name]);
  const job: Job = { id, log: exchange.logger };
  attachExchange(job, exchange);
  // A Durable Object has one `ctx` for all its jobs, so work that it is given may be another job's.
  if (ctx) watchBackground(ctx, () => "storage" in ctx ? options.logger ?? log : job.log);
  const endWork = beginWork(ctx);
  try {
    return await exchange.run(() => work(job));
  } catch (error) {
    // A framework's signal, such as a redirect from a server action, is no failure.
    if (signalIn(error)) throw error;
    exchange.end({ error });
    throw ctx ? withoutSecrets(error, job.log) : error; // a Worker's runtime prints it
  } finally {
    const failed = exchange.ending !== undefined;
    exchange.close(failed ? "error" : "info", { job: name, outcome: failed ? "failed" : "ok" });
    endWork();
    flushInBackground(ctx, job.log);
  }
}
