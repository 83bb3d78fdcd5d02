// A record carries its route, so that a handler finds it however late a wrapper passes the record on.
import type { Entry } from "../record/record_of.ts";
import { currentRoute, isThenable, type Report, type Route } from "./route.ts";

/** Its constructor returns a plain object, so a subclass's fields are added to that. */
class Plain {
  constructor() {
    return {};
  }
}

/**
 * A plain object with a route in a private field. JSON, inspection and equality checks cannot see
 * such a field, and it costs far less than an entry in a `WeakMap`.
 */
class Routed extends Plain {
  readonly #route: Route;

  constructor(route: Route) {
    super();
    this.#route = route;
  }

  static in(fields: unknown): Route | undefined {
    return typeof fields === "object" && fields !== null && #route in fields
      ? fields.#route
      : undefined;
  }
}

/**
 * The empty `fields` of a new record. They carry its route, because `{ ...record }` keeps them. It is
 * added first, since adding it to objects of many shapes would make each logging call a sixth slower.
 */
export function newFields(route: Route | undefined): Entry["fields"] {
  return route === undefined ? {} : new Routed(route) as object as Entry["fields"];
}

/** A promise may never settle, as when its request on Workers has ended. */
const MAX_UNFINISHED = 10_000;

/** Takes what `handle` returned. If that is a promise, its rejection goes to `fail`. */
export function watchHandling(result: unknown, { unfinished }: Route, fail: Report): void {
  if (!isThenable(result)) return;
  if (unfinished.size < MAX_UNFINISHED) unfinished.add(result);
  result.then(() => unfinished.delete(result), (error) => (unfinished.delete(result), fail(error)));
}

/**
 * Where a record's failure goes. If a wrapper has given it new fields, it belongs to the logging call
 * that is running. After that call, nothing tells whose it is, and its failure goes to the console.
 */
export function routeOf(record: Entry): Route {
  const route = Routed.in(record.fields);
  return route ?? currentRoute().forRebuilt?.(record) ?? currentRoute();
}
