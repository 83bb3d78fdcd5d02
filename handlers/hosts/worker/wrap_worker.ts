import { patch } from "../../../internal/globals/patch.ts";
import { FUNCTION, isObject, problem, refuse, show } from "../../../internal/options.ts";
import { isError } from "../../../internal/values/brand.ts";
import { peek } from "../../../internal/values/peek.ts";
import { isPlain } from "../../../internal/values/resolve.ts";
import { log } from "../../../log/log.ts";
import type { Fields, Logger } from "../../../log/types.ts";
import { watchUpload } from "../../requests/_client_left.ts";
import { attachExchange, exchangeOf } from "../../requests/_exchange.ts";
import { honoPatterns } from "../../requests/_path.ts";
import { Served } from "../../requests/_served.ts";
import { hasMethod } from "../../requests/_server_info.ts";
import { meaningOf, problemFor, takeResponse } from "../../requests/answers/_answer.ts";
import { wrapFetch } from "../../requests/fetch/wrap_fetch.ts";
import type { WorkerHandlers } from "../../requests/worker_types.ts";
import { withoutSecrets } from "../_without_secrets.ts";
import { runJob } from "../run_job.ts";
import { beginWork, watchBackground } from "./_late_work.ts";
import { WorkerLog } from "./_worker_log.ts";
import type { WrapWorkerOptions } from "./options.ts";

type Handle = (event: object, env: unknown, ctx: unknown) => unknown;

/** The events that are logged as jobs, and what the closing record says of each. */
const JOBS: Record<string, (event: object) => Fields> = {
  queue: (batch) => ({
    queue: peek(batch, "queue"),
    messages: peek(peek(batch, "messages"), "length"),
  }),
  scheduled: (controller) => ({ cron: peek(controller, "cron") }),
  email: (message) => ({ size: peek(message, "rawSize") }),
  tail: (events) => ({ events: peek(events, "length") }),
};

/**
 * Sets up the default `log` for a Cloudflare Worker, at its first event. Records go to the console
 * as objects, which Workers Logs indexes. `LOG_LEVEL` is obeyed, and the values of bindings that have
 * sensitive names are hidden.
 *
 * `fetch` is served as by {@linkcode wrapFetch}. `queue`, `scheduled`, `email` and `tail` run as by
 * {@linkcode runJob}, so their failure is thrown on. The log is flushed after each event, and after
 * the work that it gives to `waitUntil`. An unhandled rejection is logged.
 *
 * Several calls each keep their own options. The default `log` has those of the one whose event is
 * running, so if their events overlap, use `requestLogger`.
 *
 * For Cloudflare's own types, write `satisfies ExportedHandler<Env>` after the first argument. Beside
 * a Hono app, give the second argument's `env` its type.
 *
 * @example
 * ```ts
 * import { requestLogger, wrapWorker } from "@scope/kit/handlers";
 *
 * export default wrapWorker({
 *   fetch: () => new Response("ok"),
 *   scheduled: (controller) => requestLogger(controller).info("sweeping"),
 * }, { name: "shop" });
 * ```
 *
 * @param worker The Worker's handlers, or a Hono app.
 * @param options The options, or a function that makes them from `env` at the first event.
 * @throws {TypeError} If options are wrong. Those of a function are checked at the first event.
 */
export function wrapWorker<
  Env = Record<string, string | undefined>,
  Given extends WorkerHandlers<Env> = WorkerHandlers<Env>,
>(
  worker: Given & WorkerHandlers<Env>,
  options: WrapWorkerOptions | ((env: Env) => WrapWorkerOptions) = {},
): Required<Pick<WorkerHandlers<unknown>, keyof Given & keyof WorkerHandlers<Env>>> {
  const handlers = handlersOf(worker);
  const workerLog = WorkerLog.latest = new WorkerLog(options);
  // An app's other members are of no use to the runtime, but those of a plain object are RPC methods.
  const wrapped: Fields = isPlain(worker) ? { ...worker as object } : {};
  for (const [name, handle] of handlers) {
    const logged = name === "fetch"
      ? asRequest(worker, handle, workerLog)
      : asJob(name, handle, workerLog);
    wrapped[name] = async (...event: Parameters<Handle>) => {
      workerLog.running++;
      try {
        return await logged(...event);
      } finally {
        workerLog.running--;
      }
    };
  }
  return wrapped as never;
}

/** The handlers that a Worker has, bound to it. */
function handlersOf(worker: unknown): [string, Handle][] {
  if (!isObject(worker)) {
    const advice = typeof worker === "function" ? " (in a class, use runJob in each method)" : "";
    refuse("wrap Worker", [`it must be an object such as { fetch }, not ${show(worker)}${advice}`]);
  }
  const given = worker as Record<string, Handle>;
  // `in` comes first, because some routers make up a method for any name that is read.
  const names = ["fetch", ...Object.keys(JOBS)].filter((name) => name in given && given[name]);
  const wrong = names.filter((name) => !FUNCTION.test(given[name]));
  refuse("wrap Worker", wrong.map((name) => problem(name, FUNCTION, given[name])));
  return names.map((name) => [name, given[name].bind(given)]);
}

function asRequest(worker: object, handle: Handle, workerLog: WorkerLog): Handle {
  const patterns = isHono(worker) ? (path: string) => honoPatterns(worker, path) : undefined;
  const inner = (request: Request, env: unknown, ctx: unknown) => {
    const served = Served.of(request)!;
    served.isShared = true;
    served.patterns = patterns;
    if (isObject(ctx)) attachExchange(ctx, served);
    watchUpload(request);
    watchBackground(ctx, () => served.latest.logger);
    return handle(request, env, ctx) as Response;
  };
  const servers = new Map<
    Logger,
    (request: Request, env: unknown, ctx: unknown) => Promise<Response>
  >();
  return async (request, env, ctx) => {
    const options = workerLog.start(env);
    if (servers.size === 0) watchHonoErrors(worker, options.debug); // only now, as routes may be added late
    if (!servers.has(options.logger)) servers.set(options.logger, wrapFetch(inner, options));
    const endWork = beginWork(ctx);
    return await servers.get(options.logger)!(request as Request, env, ctx).finally(endWork);
  };
}

function asJob(name: string, handle: Handle, workerLog: WorkerLog): Handle {
  return async (event, env, ctx) => {
    const options = {
      ...workerLog.startJob(env),
      ctx: hasMethod(ctx, "waitUntil") ? ctx : undefined,
    };
    return await runJob(name, (job) => {
      const exchange = exchangeOf(job)!;
      if (isObject(event)) attachExchange(event, exchange);
      exchange.annotate(JOBS[name](event));
      return handle(event, env, ctx);
    }, options);
  };
}

// A Hono app catches what its routes throw, so the request's record would have no error. Without an
// `onError` it also prints that error, with any secret in it.

interface Context {
  readonly req: { readonly raw: Request };
  newResponse(body: string | null, response: Response): Response;
}

type ErrorHandler = (error: unknown, c: Context) => Response | Promise<Response>;

function isHono(app: object): app is { onError(handler: ErrorHandler): void } {
  return ["errorHandler", "onError", "route"].every((name) => hasMethod(app, name));
}

/** Has a Hono app's errors logged. If it has no `onError`, they are answered as problems too. */
function watchHonoErrors(app: object, debug: boolean | undefined): void {
  if (!isHono(app)) return maskPrintedErrors();
  const own = peek(app, "errorHandler") as ErrorHandler;
  const isDefault = own === peek(Reflect.construct(app.constructor, []), "errorHandler");
  const onError: ErrorHandler = async (thrown, c) => {
    // Middleware may have replaced the request, but not the `ctx`.
    const served = Served.of(c.req.raw) ?? Served.of(peek(c, "executionCtx") as object);
    const meaning = meaningOf(thrown);
    if (!served || !("error" in meaning)) return await own(thrown, c);
    let response;
    // Hono's own exception has a response, such as the challenge of its `basicAuth`.
    if (isDefault && !hasMethod(thrown, "getResponse")) {
      const problem = problemFor(served, meaning, { debug, request: c.req.raw });
      response = c.newResponse(await problem.text() || null, problem);
    } else response = await own(thrown, c);
    const ending = served.ending ??
      (response?.status >= 400 ? { error: meaning.error } : undefined);
    response = takeResponse(served, c.req.raw, response);
    served.end(ending);
    return response;
  };
  app.onError(onError);
}

/** An app that is out of reach, as in `{ fetch: app.fetch }`, gives its errors to `console.error`. */
function maskPrintedErrors(): void {
  const print = console.error;
  const masked = (value: unknown) => isError(value) ? withoutSecrets(value, log) : value;
  patch(console, "error", (...args: unknown[]) => print.apply(console, args.map(masked)));
}
