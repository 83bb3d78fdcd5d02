import type { Context } from "hono";
import { join } from "../../errors/many/join.ts";
import { wrap } from "../../errors/wrap.ts";
import { peek } from "../../internal/values/peek.ts";
import { isPlain } from "../../internal/values/resolve.ts";
import { ASYNC_DISPOSE, DISPOSE } from "../../log/internal.ts";
import { FOR_REQUEST, type ForRequest } from "../_service.ts";
import { viewOf } from "../_view.ts";

/** Makes what gives a request its services: the app's, with twins of those that log. */
export function servicesForRequest(services: object): (c: Context) => object {
  const isClass = !isPlain(services);
  const logging = Object.entries(services).filter(([, service]) => peek(service, FOR_REQUEST));
  if (logging.length === 0 && !(isClass && gettersOf(services).length > 0)) return () => services;
  return (c) => {
    const logger = () => c.get("log");
    const twinOf = (service: unknown) =>
      (peek(service, FOR_REQUEST) as ForRequest | undefined)?.(logger) ?? service;
    if (isClass) return viewOf(services, twinOf);
    const own: Record<string, unknown> = { ...services };
    for (const [name, service] of logging) own[name] = twinOf(service);
    return own;
  };
}

/** A class may keep its database in a private field, and give it out through a getter. */
function gettersOf(services: object): string[] {
  const prototype = Object.getPrototypeOf(services);
  if (prototype === null || Object.getPrototypeOf(prototype) === null) return [];
  const members = Object.entries(Object.getOwnPropertyDescriptors(prototype));
  return [...gettersOf(prototype), ...members.filter(([, { get }]) => get).map(([name]) => name)];
}

/**
 * Disposes of each service that can be, the last first, as `using` would, and then of the object
 * that holds them. One that fails does not stop the others.
 *
 * @returns What went wrong, if anything.
 */
export async function disposeOf(services: object): Promise<Error | undefined> {
  const failures = [];
  const seen = new Set<unknown>();
  const members = [...gettersOf(services), ...Object.keys(services)].reverse()
    .map((name) => [name, peek(services, name)] as const);
  for (const [name, service] of [...members, ["services", services] as const]) {
    const dispose = peek(service, ASYNC_DISPOSE) ?? peek(service, DISPOSE);
    if (typeof dispose !== "function" || seen.has(service)) continue;
    seen.add(service);
    try {
      await dispose.call(service);
    } catch (error) {
      failures.push(wrap(error, `Cannot close the service "${name}"`));
    }
  }
  return join(...failures);
}
