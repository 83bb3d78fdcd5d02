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
import { EXCHANGE_RULES } from "../requests/_exchange.ts";
import type { Job, JobOptions } from "../requests/job.ts";
import { asJob } from "./_job.ts";
import { WorkerLog } from "./worker/_worker_log.ts";

/**
 * Runs a job, a queue's message or any other piece of work as a request is served: its records have
 * one id, and one record ends it, with the outcome, the duration and what {@linkcode annotate} added.
 * It returns what the work returns, and throws what it throws. The record of a failure is an `error`,
 * or a `warn` if the error's status is a 4xx.
 *
 * On a Worker, the runtime prints what is thrown. So there, an error that holds a secret is thrown on
 * as a redacted copy, and `waitUntil(runJob(name, work))` is safe with any `waitUntil`.
 *
 * A job may run inside a request or another job. Its timings then count for both, and its held
 * records are written if either fails.
 *
 * If `ids` come from another job, that job's id becomes this one's `jobId`, or its `parentJobId` if
 * this one has an `id` of its own.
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
      ids: UNCHECKED,
      traceparent: UNCHECKED,
      tracestate: UNCHECKED,
      env: OBJECT,
      ctx: withMethods("waitUntil"),
    }),
  ]);
  const { env } = options;
  if (env) options = { ...(WorkerLog.latest ??= new WorkerLog({})).startJob(env), ...options };
  return await asJob(name, work, options);
}
