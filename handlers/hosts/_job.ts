// Running a job: for `runJob`, and for each of a Worker's events that is no request.
import { statusOf } from "../../errors/chain/status_of.ts";
import { requestIdOf } from "../../internal/http/response.ts";
import { peek } from "../../internal/values/peek.ts";
import { log } from "../../log/log.ts";
import type { Fields } from "../../log/types.ts";
import { attachExchange, Exchange, type Kind } from "../requests/_exchange.ts";
import { flushInBackground } from "../requests/_server_info.ts";
import { meaningOf } from "../requests/answers/_answer.ts";
import type { Job, JobOptions } from "../requests/job.ts";
import { withoutSecrets } from "./_without_secrets.ts";
import { Invocation } from "./worker/_invocation.ts";
import { watchBackground } from "./worker/_late_work.ts";

const JOB: Kind = {
  message: "job",
  idKey: "jobId",
  places: { job: undefined, outcome: undefined, durationMs: undefined },
};

/** What the kit's own callers know of a job. */
export interface JobFacts {
  /** For its closing record. */
  fields?: Fields;
  /** What `requestLogger` and `annotate` take for it, such as a queue's batch. */
  event?: unknown;
  /** How long it may be silent before it is taken for dead. */
  patience?: number;
  /** Whether what it has thrown only says that the runtime will go on with it later. */
  isPause?(thrown: unknown): boolean;
}

/** @param options They have been checked. With a `ctx`, the job is a call from a Worker's runtime. */
export async function asJob<T>(
  name: string,
  work: (job: Job) => T | PromiseLike<T>,
  options: JobOptions,
  { fields, event, patience, isPause }: JobFacts = {},
): Promise<T> {
  const exchange = exchangeFor(options);
  const job: Job = { id: exchange.id, log: exchange.logger };
  for (const owner of [job, event]) if (Object(owner) === owner) attachExchange(owner!, exchange);
  if (fields) exchange.annotate(fields);

  const { ctx } = options;
  const invocation = ctx ? Invocation.for(ctx) : Invocation.likely();
  const isCall = ctx !== undefined && !(invocation!.isRunning && patience === undefined);
  if (isCall) invocation!.ids.add(job.id);
  // A Durable Object has one `ctx` for all its jobs, so work that it is given may be another job's.
  if (ctx) watchBackground(ctx, () => invocation!.isShared ? options.logger ?? log : job.log);
  const endWork = invocation?.begin(patience);
  let [outcome, level] = ["ok", "info" as "info" | "warn" | "error"];
  try {
    const run = () => exchange.run(() => work(job));
    return await (invocation ? invocation.run(run) : run());
  } catch (error) {
    const meaning = meaningOf(error);
    if (isPause?.(error)) outcome = "paused";
    // A framework's signal, such as a redirect from a server action, is no failure.
    if (outcome === "paused" || "signal" in meaning) throw error;
    const status = statusOf("error" in meaning ? meaning.error : error);
    [outcome, level] = ["failed", status >= 400 && status < 500 ? "warn" : "error"];
    exchange.end({ error });
    throw Invocation.latest ? withoutSecrets(error, job.log) : error; // a Worker's runtime prints it
  } finally {
    const close = () => exchange.close(level, { job: name, outcome });
    invocation ? invocation.run(close) : close();
    endWork?.();
    // A job inside an event leaves the flush to that event, unless it has outlived it.
    if (isCall || invocation?.isRunning === false) flushInBackground(invocation!.ctx, job.log);
  }
}

/** Its `ids` may have come from anywhere, and are checked as a request's headers are. */
function exchangeFor(options: JobOptions): Exchange {
  const requestId = requestIdOf(peek(options.ids, "requestId"));
  // A request's id finds everything by itself.
  const firstJob = requestId ? undefined : requestIdOf(peek(options.ids, "jobId"));
  const id = `${options.id ?? ""}` || (firstJob ?? crypto.randomUUID());
  const ids = {
    ...requestId && { requestId },
    ...firstJob && firstJob !== id && { parentJobId: firstJob },
  };
  const source = options.traceparent ? options : options.ids;
  return new Exchange(JOB, options, id, (name) => peek(source, name), ids);
}
