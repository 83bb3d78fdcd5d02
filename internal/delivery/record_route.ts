// A record carries its reporter, so that a handler finds it however late a wrapper passes the record on.
import type { Entry } from "../record/record_of.ts";
import { currentReporter, isThenable, type Report, type Reporter } from "./route.ts";

/** Its constructor returns a plain object, so a subclass's fields are added to that. */
class Plain {
  constructor() {
    return {};
  }
}

/**
 * A plain object with a reporter in a private field. JSON, inspection and equality checks cannot see
 * such a field, and it costs far less than an entry in a `WeakMap`.
 */
class WithReporter extends Plain {
  readonly #reporter: Reporter;

  constructor(reporter: Reporter) {
    super();
    this.#reporter = reporter;
  }

  static in(fields: unknown): Reporter | undefined {
    return typeof fields === "object" && fields !== null && #reporter in fields
      ? fields.#reporter
      : undefined;
  }
}

/**
 * The empty `fields` of a new record. They carry its reporter, because `{ ...record }` keeps them. It is
 * added first, since adding it to objects of many shapes would make each logging call a sixth slower.
 */
export function newFields(reporter: Reporter | undefined): Entry["fields"] {
  return reporter === undefined ? {} : new WithReporter(reporter) as object as Entry["fields"];
}

/** A promise may never settle, as when its request on Workers has ended. */
const MAX_UNFINISHED = 10_000;

/** Takes what `handle` returned. If that is a promise, its rejection goes to `fail`. */
export function watchHandling(result: unknown, { unfinished }: Reporter, fail: Report): void {
  if (!isThenable(result)) return;
  if (unfinished.size < MAX_UNFINISHED) unfinished.add(result);
  result.then(() => unfinished.delete(result), (error) => (unfinished.delete(result), fail(error)));
}

/**
 * Where a record's failure goes. If a wrapper has given it new fields, it belongs to the logging call
 * that is running. After that call, nothing tells whose it is, and its failure goes to the console.
 */
export function reporterOf(record: Entry): Reporter {
  const reporter = WithReporter.in(record.fields);
  return reporter ?? currentReporter().forRebuilt?.(record) ?? currentReporter();
}
