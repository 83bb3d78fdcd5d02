import { intercept, patch } from "../../../internal/globals/patch.ts";
import { check, FUNCTION, show } from "../../../internal/options.ts";
import { setHidden } from "../../../internal/values/markers.ts";
import { log } from "../../../log/log.ts";
import { hasMethod } from "../../requests/_server_info.ts";
import { busyShippers } from "../../shippers/_known_shippers.ts";
import { withoutSecrets } from "../_without_secrets.ts";
import { type Call, handleEvent, requestServer, runCall } from "./_events.ts";
import { watchBackground } from "./_late_work.ts";
import { RESERVED, WITH_IDS } from "./_rpc.ts";
import { WorkerLog } from "./_worker_log.ts";
import { runWorkflow } from "./_workflow.ts";
import type { WrapWorkerOptions } from "./options.ts";

type Method = (...args: unknown[]) => unknown;
type Instance = Record<string | symbol, unknown>;
/** What all the calls of one instance share. */
type Surroundings = Omit<Call, "work">;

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
 * is thrown on has its secrets hidden. Wrap the class that you export, and do not extend the result.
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
  const isWorkflow = prototypesOf(Base).some((one) =>
    one.constructor.name === "WorkflowEntrypoint"
  );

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
    if (name !== "run" || !isWorkflow) return handleEvent(name, args, { ...around, work }, ids);
    return runWorkflow(around, args[0], args[1] as never, (step) => invoke(args[0], step));
  }

  function callWithIds(ids: unknown, name: unknown, args: unknown): Promise<unknown> {
    // No more than RPC itself would reach: a method of the class, under a name that is not reserved.
    const isMethod = typeof name === "string" && !RESERVED.test(name) && name !== WITH_IDS &&
      !(name in Object.prototype) && !Object.hasOwn(instance, name) && hasMethod(instance, name);
    if (isMethod && !isWorkflow && Array.isArray(args)) return call(name, args, ids);
    throw new TypeError(`The RPC receiver does not implement the method ${show(name)}.`);
  }

  return new Proxy(instance, {
    get(_, name) {
      if (name === INSTANCE) return instance;
      if (name === WITH_IDS) return callWithIds;
      let member;
      try {
        member = instance[name];
      } catch (error) {
        throw withoutSecrets(error, log); // a getter's, which the runtime prints
      }
      const isCall = typeof member === "function" && typeof name === "string" &&
        !(name in Object.prototype);
      return isCall ? (...args: unknown[]) => call(name, args) : member;
    },
    set: (_, name, value) => Reflect.set(instance, name, value),
  });
}

/** A class's prototype, and those that it inherits from, but for `Object`'s. */
function prototypesOf({ prototype }: { prototype: unknown }): object[] {
  const all = [];
  for (let one = prototype; one && one !== Object.prototype; one = Object.getPrototypeOf(one)) {
    all.push(one);
  }
  return all;
}

/**
 * Cloudflare's pool for Vitest takes a member from the prototype, and gives it the stand-in as `this`.
 * So each member there goes back through the stand-in, if that is what it was given.
 */
function forwardFromPrototype(target: object, base: { prototype: Instance }): void {
  const names = prototypesOf(base).flatMap((one) => Object.getOwnPropertyNames(one));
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
