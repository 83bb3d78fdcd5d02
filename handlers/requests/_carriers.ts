import { isObject } from "../../internal/options.ts";
import type { Exchange } from "./_exchange.ts";

/** Its constructor returns its argument, so a subclass adds its private fields to that object. */
class ReturnsArgument {
  constructor(target: object) {
    return target;
  }
}

/**
 * Keeps an exchange in a private field of its request or job. A WeakMap would do, but one whose keys
 * are all short-lived costs the garbage collector more than logging the request does.
 */
class ExchangeField extends ReturnsArgument {
  #exchange: Exchange | undefined;

  static get(owner: unknown): Exchange | undefined {
    return isObject(owner) && #exchange in owner ? owner.#exchange : undefined;
  }

  static set(owner: object, exchange: Exchange): void {
    (#exchange in owner ? owner : new ExchangeField(owner)).#exchange = exchange;
  }
}

/** The exchange of a request or a job, for the functions that are given nothing else. */
export function exchangeOf(request: object): Exchange | undefined {
  if (!isObject(request)) return undefined;
  // Fastify and Hono keep the runtime's request as `raw`, and Koa as `req`.
  return ExchangeField.get(request) ?? ExchangeField.get(request.raw ?? request.req);
}

export function attachExchange(request: object, exchange: Exchange): void {
  ExchangeField.set(request, exchange);
}
