import { ID_HEADER, scopes } from "../../../internal/globals/ambient.ts";
import { check } from "../../../internal/options.ts";
import { exchangeOf } from "../../requests/_exchange.ts";
import { currentIds } from "../../requests/current_ids.ts";
import { RESERVED, WITH_IDS } from "./_rpc.ts";

type Method = (...args: unknown[]) => unknown;

const STUB = {
  expected: "a stub or a service binding",
  test: (one: unknown) => Object(one) === one,
};

/**
 * The same Durable Object's stub or service binding, but its calls pass on the ids of the running
 * request or job. So one id finds the records on both sides.
 *
 * `fetch` gets them as headers, unless it has its own. An RPC method needs a class that
 * {@linkcode wrapClass} has wrapped. With any other, the method does not run, and the error says so.
 *
 * To pass a stub as an argument of an RPC call, pass the stub itself, and not what this returns.
 *
 * @example
 * ```ts
 * import { withIds, wrapWorker } from "@scope/kit/handlers";
 *
 * interface Env {
 *   CART: { getByName(name: string): { add(sku: string): Promise<number> } };
 * }
 * export default wrapWorker({
 *   async fetch(_request, env: Env) {
 *     return Response.json(await withIds(env.CART.getByName("ada")).add("tea"));
 *   },
 * });
 * ```
 *
 * @param owner The request, the job or the event, where there is no `AsyncLocalStorage`.
 */
export function withIds<Stub extends object>(stub: Stub, owner?: object): Stub {
  check("pass ids on", "the first argument", STUB, stub);
  const methods = stub as Record<PropertyKey, Method>;
  return new Proxy(stub, {
    get(_, name) {
      const member = methods[name];
      if (typeof member !== "function") return member;
      if (name === "fetch") return fetchWithIds(methods, owner);
      const isOwn = typeof name === "symbol" || RESERVED.test(name) || name === WITH_IDS ||
        name in Object.prototype;
      if (isOwn) return (...args: unknown[]) => methods[name](...args);
      // A member is also a promise of a getter's value, and the start of a longer path.
      return new Proxy(member, {
        apply: (_, __, args) => methods[WITH_IDS](currentIds(owner), name, args),
        get: (_, key) => passedOn(member, key),
      });
    },
  });
}

/** The runtime's own methods refuse a proxy as `this`. */
function passedOn(member: Method, key: string | symbol): unknown {
  const value = Reflect.get(member, key);
  const isMethod = key === "then" || key === "catch" || key === "finally";
  return isMethod && value ? (...args: unknown[]) => Reflect.apply(value, member, args) : value;
}

function fetchWithIds(stub: Record<string, Method>, owner: object | undefined): typeof fetch {
  return (input, init) => {
    const { requestId, jobId, traceparent, tracestate } = currentIds(owner);
    const around = [owner && exchangeOf(owner)?.scope as ReturnType<typeof scopes>[0], ...scopes()];
    const idHeader = around.find((ids) => ids?.[ID_HEADER])?.[ID_HEADER] ?? "x-request-id";
    const request = new Request(input, init);
    const { headers } = request;
    const trace = headers.has("traceparent") ? {} : { traceparent, tracestate };
    for (const [name, value] of Object.entries({ [idHeader]: requestId ?? jobId, ...trace })) {
      if (value !== undefined && !headers.has(name)) headers.set(name, value);
    }
    return stub.fetch(request) as Promise<Response>;
  };
}
