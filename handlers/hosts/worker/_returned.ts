// What an RPC method returns may hold an `RpcTarget` or a function, which the runtime calls later.
// Those calls go on under the method's ids. Only one that fails is a job of its own: they all count
// as one invocation, which has no subrequests to spare for a flush after each.
import { log } from "../../../log/log.ts";
import { exchangeOf } from "../../requests/_exchange.ts";
import { currentIds } from "../../requests/current_ids.ts";
import type { Job } from "../../requests/job.ts";
import { withoutSecrets } from "../_without_secrets.ts";
import { type Call, runCall } from "./_events.ts";
import { classNamed } from "./_rpc.ts";

type Members = Record<string | symbol, unknown>;
/** Gives a value itself, or what stands in for it. `holder` is the `this` of a function. */
type Watch = (value: unknown, name: string, holder?: object) => unknown;

/** Makes what puts stand-ins in a result. The result is not changed, and is copied only if it must be. */
export function watcher(around: Omit<Call, "work">, job?: Job): Watch {
  async function call(name: string, work: () => unknown): Promise<unknown> {
    try {
      return watch(await (job ? exchangeOf(job)!.run(work) : work()), name);
    } catch (error) {
      const ids = job && currentIds(job);
      return runCall(name, { ...around, work: () => Promise.reject(error) }, { ids }, {});
    }
  }

  function watch(value: unknown, name: string, holder?: object, seen = new Map()): unknown {
    if (Object(value) !== value) return value;
    if (seen.has(value)) return seen.get(value);
    seen.set(value, value);
    const inside: Watch = (member, name) => watch(member, name, value as object, seen);
    const watched = standInFor(value as object, name, holder, inside);
    seen.set(value, watched);
    return watched;
  }

  function standInFor(value: object, name: string, holder: unknown, inside: Watch): unknown {
    if (Array.isArray(value)) {
      return withMembers(value, inside, () => Object.assign(new Array(value.length), value));
    }
    const kind = Object.getPrototypeOf(value)?.constructor;
    if (kind === Object) return withMembers(value, inside, () => ({ ...value }));
    if (kind === Map || kind === Set) {
      const items = [...value as Set<unknown>];
      const watched = inside(items, name);
      return watched === items ? value : new kind(watched);
    }
    if (kind === Promise) return call(name, () => value);
    // A stub can be called too, but is not of that class, and is passed on as it is.
    if (typeof value === "function" && classNamed("Function", value)) {
      const standIn = (...args: unknown[]) => call(name, () => value.apply(holder, args));
      Object.assign(standIn, value);
      withMembers(value, inside, () => standIn);
      return standIn;
    }
    const RpcTarget = classNamed("RpcTarget", value);
    return RpcTarget ? targetFor(value as Members, new RpcTarget(), watch) : value;
  }
  return watch;
}

/** An object itself, or a copy if one of its members needs a stand-in. */
function withMembers(value: object, watch: Watch, makeCopy: () => object): object {
  let copy: object | undefined;
  for (const key of [...Object.keys(value), Symbol.dispose]) {
    const member = (value as Members)[key];
    const watched = watch(member, String(key));
    if (!Object.is(watched, member)) Reflect.set(copy ??= makeCopy(), key, watched);
  }
  return copy ?? value;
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
