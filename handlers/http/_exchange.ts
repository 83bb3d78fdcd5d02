import { isObject } from "../../internal/options/rules.ts";
import type { Logger } from "../../log/types.ts";
import type { Ending } from "./_watch_body.ts";

/** What is known about a request that is being served. */
export interface Exchange {
  readonly requestId: string;
  logger: Logger;
  /** A child of `logger` with the annotations bound, once there are any. */
  annotated: Logger | undefined;
  /** An error that a framework has answered by itself, or that the client has left. */
  failure: Ending;
  /** Set by a framework that knows the body to be a stream. It is called with the closing record. */
  onClose: (() => void) | undefined;
  /** Whether the closing record is written. */
  closed: boolean;
}

/** A constructor that returns its argument, to which a subclass then adds its private fields. */
class Lender {
  constructor(target: object) {
    return target;
  }
}

/**
 * Each request's exchange, in a private field of the request. A WeakMap would do, but one whose
 * keys are all short-lived costs the collector more than logging the request does.
 */
export class Exchanges extends Lender {
  #exchange: Exchange | undefined;

  static get(request: object): Exchange | undefined {
    if (!isObject(request)) return undefined;
    // Fastify and Hono wrap the request, and have it as `raw`.
    const own = #exchange in request ? request : request.raw;
    return isObject(own) && #exchange in own ? own.#exchange : undefined;
  }

  static set(request: object, exchange: Exchange): void {
    (#exchange in request ? request : new Exchanges(request)).#exchange = exchange;
  }
}
