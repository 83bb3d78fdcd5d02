// What an RPC method returns may hold an `RpcTarget` or a function, which the runtime calls later.
// Those calls go on under the method's ids. Only one that fails is a job of its own: they all count
// as one invocation, which has no subrequests to spare for a flush after each.
import { put } from "../../../internal/values/markers.ts";
import { log } from "../../../log/log.ts";
import { exchangeOf } from "../../requests/_exchange.ts";
import { currentIds } from "../../requests/current_ids.ts";
import type { Job } from "../../requests/job.ts";
import { withoutSecrets } from "../_without_secrets.ts";
import { runCall, type Surroundings } from "./_events.ts";
import { classNamed } from "./_rpc.ts";

type Members = Record<string | symbol, unknown>;
/** Gives a value itself, or what stands in for it. `holder` is the `this` of a function. */
type Watch = (value: unknown, name: string, holder?: object) => unknown;

/** Makes what puts stand-ins in a result. It gives a copy, or the result itself if that needs none. */
export function watcher(around: Surroundings, job?: Job): Watch {
  async function call(name: string, work: () => unknown): Promise<unknown> {
    try {
      return watch(await (job ? exchangeOf(job)!.run(work) : work()), name);
    } catch (error) {
      const ids = job && currentIds(job);
      return runCall(name, { ...around, work: () => Promise.reject(error) }, { ids }, {});
    }
  }

  function standInFor(value: object, name: string, holder?: object): object | undefined {
    if (value instanceof Promise) return call(name, () => value);
    // A stub can be called too, but is not of that class, and is passed on as it is.
    if (typeof value === "function" && classNamed("Function", value)) {
      return (...args: unknown[]) => call(name, () => value.apply(holder, args));
    }
    const RpcTarget = classNamed("RpcTarget", value);
    return RpcTarget && targetFor(value as Members, new RpcTarget(), watch);
  }

  function watch(result: unknown, name: string, holder?: object): unknown {
    const copies = new Map<unknown, object>();
    let hasStandIn = false;
    function copyOf(given: unknown, name: string, holder?: object): unknown {
      if (Object(given) !== given) return given;
      if (copies.has(given)) return copies.get(given);
      const value = given as Members;
      const empty = emptyLike(value);
      const copy = empty ?? standInFor(value, name, holder);
      if (!copy) return value;
      copies.set(value, copy);
      hasStandIn ||= !empty;
      if (copy instanceof Map) {
        for (const [key, item] of given as typeof copy) {
          copy.set(copyOf(key, name), copyOf(item, name));
        }
      } else if (copy instanceof Set) {
        for (const item of given as typeof copy) copy.add(copyOf(item, name));
      } else if (empty || typeof copy === "function") {
        for (const key of Object.keys(value)) put(copy, key, copyOf(value[key], key, value));
        const dispose = copyOf(value[Symbol.dispose], "dispose", value);
        if (dispose) (copy as Members)[Symbol.dispose] = dispose;
      }
      return copy;
    }
    const copy = copyOf(result, name, holder);
    return hasStandIn ? copy : result;
  }
  return watch;
}

/** An empty one of the same kind, if this is one of the containers that RPC looks into. */
function emptyLike(value: object): object | undefined {
  if (Array.isArray(value)) return new Array(value.length);
  const kind = Object.getPrototypeOf(value)?.constructor;
  return kind === Object || kind === Map || kind === Set ? new kind() : undefined;
}

/** The stand-in is a real `RpcTarget`, and only its prototype is a proxy: a proxy cannot be pipelined. */
function targetFor(target: Members, blank: object, watch: Watch): object {
  const prototype = new Proxy(Object.getPrototypeOf(target), {
    get(_, name) {
      // RPC refuses an object's own fields, and must not reach them as the prototype's.
      if (typeof name === "string" && Object.hasOwn(target, name)) return undefined;
      return readMember(target, name, watch);
    },
  });
  return Object.setPrototypeOf(blank, prototype);
}

/** A method or a getter's value, for the runtime. It prints what a getter throws. */
export function readMember(target: Members, name: string | symbol, watch: Watch): unknown {
  try {
    return name in Object.prototype ? target[name] : watch(target[name], String(name), target);
  } catch (error) {
    throw withoutSecrets(error, log);
  }
}
