import { FUNCTION, isObject, problem, refuse, show } from "../../../internal/options.ts";
import { isPlain } from "../../../internal/values/resolve.ts";
import type { Fields } from "../../../log/types.ts";
import type { WorkerHandlers } from "../../requests/worker_types.ts";
import { handleEvent, requestServer } from "./_events.ts";
import { WorkerLog } from "./_worker_log.ts";
import type { WrapWorkerOptions } from "./options.ts";

/**
 * Sets up the default `log` for a Cloudflare Worker, at its first event. Records go to the console
 * as objects, which Workers Logs indexes. `LOG_LEVEL` is obeyed, and the values of bindings that have
 * sensitive names are hidden. A wrong `LOG_LEVEL` is reported to `onError` and ignored.
 *
 * `fetch` is served as by {@linkcode wrapFetch}. `queue`, `scheduled`, `email` and `tail` run as by
 * {@linkcode runJob}, so their failure is thrown on. The log is flushed after each event, and after
 * the work that it gives to `waitUntil`. An unhandled rejection is logged.
 *
 * Where the runtime has `AsyncLocalStorage`, every record has its event's id. A handler that was given
 * to `configure`, as by a test, takes the console's place.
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
    const serve = name === "fetch" && requestServer(worker);
    wrapped[name] = (event: object, env: unknown, ctx: unknown) => {
      const call = { workerLog, env, ctx, work: () => handle(event, env, ctx) };
      return serve ? serve(event as Request, call) : handleEvent(name, [event], call);
    };
  }
  return wrapped as never;
}

type Handle = (event: object, env: unknown, ctx: unknown) => unknown;

/** The handlers that a Worker has, bound to it. */
function handlersOf(worker: unknown): [string, Handle][] {
  if (!isObject(worker)) {
    const advice = typeof worker === "function" ? " (for a class, use wrapClass)" : "";
    refuse("wrap Worker", [`it must be an object such as { fetch }, not ${show(worker)}${advice}`]);
  }
  const given = worker as Record<string, Handle>;
  // `in` comes first, because some routers make up a method for any name that is read.
  const names = ["fetch", "queue", "scheduled", "email", "tail"].filter((name) =>
    name in given && given[name]
  );
  const wrong = names.filter((name) => !FUNCTION.test(given[name]));
  refuse("wrap Worker", wrong.map((name) => problem(name, FUNCTION, given[name])));
  return names.map((name) => [name, given[name].bind(given)]);
}
