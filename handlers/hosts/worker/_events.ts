// A call from the runtime, as a request or a job. It is the same for `wrapWorker` and `wrapClass`.
import { statusOf } from "../../../errors/chain/status_of.ts";
import { intercept } from "../../../internal/globals/patch.ts";
import { isObject } from "../../../internal/options.ts";
import { peek } from "../../../internal/values/peek.ts";
import type { Fields } from "../../../log/types.ts";
import { watchUpload } from "../../requests/_client_left.ts";
import { attachExchange } from "../../requests/_exchange.ts";
import { honoPatterns } from "../../requests/_path.ts";
import { Served } from "../../requests/_served.ts";
import { hasMethod } from "../../requests/_server_info.ts";
import { meaningOf } from "../../requests/answers/_answer.ts";
import { wrapFetch } from "../../requests/fetch/wrap_fetch.ts";
import type { Job, JobOptions } from "../../requests/job.ts";
import { asJob, type JobFacts } from "../_job.ts";
import { withoutSecrets } from "../_without_secrets.ts";
import { isHono, watchHonoErrors } from "./_hono.ts";
import { CALL_MS, EVENT_MS, Invocation } from "./_invocation.ts";
import { watchBackground } from "./_late_work.ts";
import type { WorkerLog } from "./_worker_log.ts";

/** What a call from the runtime comes with. All the calls of one instance share it. */
export interface Surroundings {
  readonly workerLog: WorkerLog;
  readonly env: unknown;
  readonly ctx: unknown;
}

/** A call of one of the program's handlers or methods. */
type Call = Surroundings & { work(): unknown };

/** The same, where it runs as a job. */
type JobCall = Surroundings & { work(job: Job): unknown };

const length = (value: unknown) => peek(value, "length") ?? peek(value, "byteLength");

/** What the closing record says of each kind of event. Any other call is of an RPC method. */
const FACTS: Record<string, (...args: unknown[]) => Fields> = {
  queue: (batch) => ({ queue: peek(batch, "queue"), messages: length(peek(batch, "messages")) }),
  scheduled: (controller) => ({ cron: peek(controller, "cron") }),
  email: (message) => ({ size: peek(message, "rawSize") }),
  tail: (events) => ({ events: length(events) }),
  alarm: (info) => ({ attempt: Number(peek(info, "retryCount") ?? 0) + 1 }),
  webSocketMessage: (_, message) => ({ size: length(message) }),
  webSocketClose: (_, code) => ({ code }),
};

/** Runs an event, or a call of an RPC method, as a job. */
export function handleEvent(
  name: string,
  args: unknown[],
  call: JobCall,
  ids?: unknown,
): Promise<unknown> {
  const isEvent = Object.hasOwn(FACTS, name);
  return runCall(name, call, { ids }, {
    fields: isEvent ? FACTS[name](...args) : undefined,
    // Not a socket, which outlives its messages.
    event: isEvent && !name.startsWith("webSocket") ? args[0] : undefined,
    patience: /^(queue|scheduled|alarm)$/.test(name) ? EVENT_MS : CALL_MS,
  });
}

export function runCall(
  name: string,
  { workerLog, env, ctx, work }: JobCall,
  options: JobOptions,
  facts: JobFacts,
): Promise<unknown> {
  return workerLog.during(() => {
    const own = { ...workerLog.startJob(env), ctx: hasMethod(ctx, "waitUntil") ? ctx : undefined };
    const fields = { ...objectFields(ctx), ...facts.fields };
    return asJob(name, work, { ...own, ...options }, { patience: CALL_MS, ...facts, fields });
  });
}

/** Which Durable Object it is. Not its name, which may be a user's address or a session. */
function objectFields(ctx: unknown): Fields | undefined {
  return peek(ctx, "storage") && peek(ctx, "id") ? { objectId: `${peek(ctx, "id")}` } : undefined;
}

/** Makes what serves the requests of a Worker, an app or an instance of a class. */
export function requestServer(owner: object): (request: Request, call: Call) => Promise<Response> {
  // An instance may keep its app in a field.
  const app = [owner, ...Object.values(owner)].find(isHono);
  const patterns = app && ((path: string) => honoPatterns(app, path));
  let isWatched = false;

  return (request, { workerLog, env, ctx, work }) =>
    workerLog.during(async () => {
      const options = workerLog.start(env);
      if (!isWatched) watchHonoErrors(app ?? owner, options.debug); // only now, as routes may be added late
      isWatched = true;
      const invocation = Invocation.for(ctx);
      const passesThrough = watchPassThrough(ctx);
      let passed: { error: unknown } | undefined;

      const serve = wrapFetch<Request, unknown[]>(async () => {
        const served = Served.of(request)!;
        served.isShared = true;
        served.patterns = patterns;
        invocation.ids.add(served.id);
        watchUpload(request);
        if (invocation.isShared) served.annotate(objectFields(ctx) ?? {});
        else if (isObject(ctx)) attachExchange(ctx, served);
        watchBackground(ctx, () => invocation.isShared ? options.logger : served.latest.logger);
        try {
          const response = await work() as Response;
          const { printed } = invocation;
          if (printed && response?.status >= 500 && !served.latest.ending) {
            served.latest.end({ error: printed });
          }
          return response;
        } catch (error) {
          // A 4xx is an answer. Passing it through would let in whom the Worker has refused.
          const meaning = meaningOf(error);
          if (passesThrough() && "error" in meaning && statusOf(meaning.error) >= 500) {
            passed = { error };
          }
          throw error;
        }
      }, options);

      const endWork = invocation.begin();
      const response = await invocation.run(() => serve(request, env, ctx)).finally(endWork);
      if (passed) throw withoutSecrets(passed.error, options.logger);
      return response;
    });
}

/** Gives what tells whether the handler has called `passThroughOnException`. */
function watchPassThrough(ctx: unknown): () => boolean {
  let isCalled = false;
  if (isObject(ctx)) {
    intercept(ctx, ["passThroughOnException"], (call) => (isCalled = true, call()));
  }
  return () => isCalled;
}
