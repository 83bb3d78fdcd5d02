import { isObject } from "../../internal/options/rules.ts";
import type { Logger } from "../../log/types.ts";

/** What `wrapFetch` knows about a request that it is serving. */
export interface Exchange {
  readonly requestId: string;
  logger: Logger;
  /** A child of `logger` with the annotations bound, once there are any. */
  annotated: Logger | undefined;
  /** An error that a framework has answered by itself. */
  failure: { error: unknown } | undefined;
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

  static get(request: Request): Exchange | undefined {
    return isObject(request) && #exchange in request ? request.#exchange : undefined;
  }

  static set(request: Request, exchange: Exchange): void {
    (#exchange in request ? request : new Exchanges(request)).#exchange = exchange;
  }
}
