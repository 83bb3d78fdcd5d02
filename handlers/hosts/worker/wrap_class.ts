import { intercept, patch } from "../../../internal/globals/patch.ts";
import { check, FUNCTION, show } from "../../../internal/options.ts";
import { setHidden } from "../../../internal/values/markers.ts";
import { log } from "../../../log/log.ts";
import { hasMethod } from "../../requests/_server_info.ts";
import type { Job } from "../../requests/job.ts";
import { busyShippers } from "../../shippers/_known_shippers.ts";
import { withoutSecrets } from "../_without_secrets.ts";
import { handleEvent, requestServer, runCall, type Surroundings } from "./_events.ts";
import { watchBackground } from "./_late_work.ts";
import { readMember, watcher } from "./_returned.ts";
import { classNamed, lineOf, RESERVED, WITH_IDS } from "./_rpc.ts";
import { WorkerLog } from "./_worker_log.ts";
import { runWorkflow } from "./_workflow.ts";
import type { WrapWorkerOptions } from "./options.ts";

type Method = (...args: unknown[]) => unknown;
type Instance = Record<string | symbol, unknown>;

/** On the stand-in that the runtime is given: the instance itself. */
const INSTANCE = /* @__PURE__ */ Symbol();

/**
 * Does for a `DurableObject`, a `WorkerEntrypoint` or a `WorkflowEntrypoint` what
 * {@linkcode wrapWorker} does for a Worker's handlers. Each call from the runtime is an event, with
 * the bindings hidden, one closing record and a flush. `fetch` is a request. An RPC method, an alarm,
 * a socket's message, a Workflow's `run` and each attempt of its `step.do` are jobs.
 *
 * The class keeps its types. Its methods get the real instance as `this`, so one that calls another
 * makes no new event. A failure of the constructor or of `blockConcurrencyWhile` is logged, and what
 * is thrown on has its secrets hidden. So is that of an `RpcTarget` or a function that a method has
 * returned, whose records have that method's ids. Wrap the class that you export, and do not extend
 * the result.
 *
 * A call from outside the instance is always asynchronous, even under `runInDurableObject`.
 *
 * @example
 * ```ts
 * import { wrapClass } from "@scope/kit/handlers";
 *
 * export const Cart = wrapClass(class { // extends DurableObject<Env>
 *   #items: string[] = [];
 *
 *   add(sku: string): number {
 *     return this.#items.push(sku);
 *   }
 * });
 * export type Cart = InstanceType<typeof Cart>;
 * ```
 *
 * @param options Those of `wrapWorker`. Without them, it has the ones that `wrapWorker` was given.
 * @throws {TypeError} If options are wrong. Those of a function are checked at the first event.
 */
export function wrapClass<
  Class extends abstract new (...args: never[]) => object,
  Env = Record<string, string | undefined>,
>(type: Class, options?: WrapWorkerOptions | ((env: Env) => WrapWorkerOptions)): Class {
  check("wrap class", "it", { ...FUNCTION, expected: "a class" }, type);
  const own = new WorkerLog(options ?? {});
  if (options) WorkerLog.latest ??= own;
  const Base = type as unknown as new (...args: unknown[]) => Instance;
  const isWorkflow = !!classNamed("WorkflowEntrypoint", Base.prototype);

  class Wrapped extends Base {
    constructor(ctx: unknown, env: unknown, ...more: unknown[]) {
      const around = { workerLog: options ? own : WorkerLog.latest ??= own, env, ctx };
      prepare(around);
      try {
        super(ctx, env, ...more);
      } catch (error) {
        const work = () => Promise.reject(error);
        runCall("constructor", { ...around, work }, {}, {}).catch(() => {});
        throw withoutSecrets(error, log);
      }
      return standInFor(this, around, isWorkflow);
    }
  }
  setHidden(Wrapped, "name", type.name);
  forwardFromPrototype(Wrapped.prototype, Base);
  return Wrapped as unknown as Class;
}

/** Hides the bindings, and watches the work that a constructor may start. */
function prepare(around: Surroundings): void {
  const { workerLog, env, ctx } = around;
  const { logger } = workerLog.start(env);
  if (!hasMethod(ctx, "blockConcurrencyWhile")) return;
  watchBackground(ctx, () => logger);
  intercept(ctx, ["abort"], (abort) => (beforeReset(), abort()));
  const block = ctx.blockConcurrencyWhile.bind(ctx);
  const level = ({ error }: { error?: Error }) => error ? undefined : "silent";
  patch(ctx, "blockConcurrencyWhile", (given) => {
    async function work(): Promise<unknown> {
      try {
        return await (given as Method)();
      } catch (error) {
        beforeReset();
        throw error;
      }
    }
    return block(() =>
      runCall("blockConcurrencyWhile", { ...around, work }, { level }, {})
        // The runtime resets the object as soon as it learns of the failure.
        .catch((error) => logger.flush().then(() => Promise.reject(error)))
    );
  });
}

/** An object's requests end with it, and every later flush would wait for their timeout. */
function beforeReset(): void {
  for (const shipper of busyShippers) shipper.recallAll();
}

/** What the runtime is given in the instance's place. Only the calls that come through it are events. */
function standInFor(instance: Instance, around: Surroundings, isWorkflow: boolean): Instance {
  const serve = requestServer(instance);
  function call(name: string, args: unknown[], ids?: unknown): Promise<unknown> {
    const invoke = (...args: unknown[]) => (instance[name] as Method)(...args);
    const work = () => invoke(...args);
    if (name === "fetch") return serve(args[0] as Request, { ...around, work });
    if (name === "run" && isWorkflow) {
      return runWorkflow(around, args[0], args[1] as never, (step) => invoke(args[0], step));
    }
    const method = async (job: Job) => watcher(around, job)(await work(), name);
    return handleEvent(name, args, { ...around, work: method }, ids);
  }

  function callWithIds(ids: unknown, name: unknown, args: unknown): Promise<unknown> {
    // No more than RPC itself would reach: a method of the class, under a name that is not reserved.
    const isMethod = typeof name === "string" && !RESERVED.test(name) && name !== WITH_IDS &&
      !(name in Object.prototype) && !Object.hasOwn(instance, name) && hasMethod(instance, name);
    if (isMethod && !isWorkflow && Array.isArray(args)) return call(name, args, ids);
    throw new TypeError(`The RPC receiver does not implement the method ${show(name)}.`);
  }

  function watchMember(member: unknown, name: string): unknown {
    if (typeof member === "function") return (...args: unknown[]) => call(name, args);
    // RPC reaches a getter, and no field.
    return Object.hasOwn(instance, name) ? member : watcher(around)(member, name);
  }

  return new Proxy(instance, {
    get(_, name) {
      if (name === INSTANCE) return instance;
      if (name === WITH_IDS) return callWithIds;
      return typeof name === "symbol" ? instance[name] : readMember(instance, name, watchMember);
    },
    set: (_, name, value) => Reflect.set(instance, name, value),
  });
}

/**
 * Cloudflare's pool for Vitest takes a member from the prototype, and gives it the stand-in as `this`.
 * So each member there goes back through the stand-in, if that is what it was given.
 */
function forwardFromPrototype(target: object, base: { prototype: Instance }): void {
  const names = lineOf(base.prototype).flatMap((one) => Object.getOwnPropertyNames(one));
  for (const name of new Set([...names, WITH_IDS])) {
    if (name === "constructor") continue;
    Object.defineProperty(target, name, {
      configurable: true,
      get(this: Instance) {
        return this[INSTANCE] ? this[name] : Reflect.get(base.prototype, name, this);
      },
      set(this: Instance, value) {
        Reflect.set(base.prototype, name, value, this);
      },
    });
  }
}
