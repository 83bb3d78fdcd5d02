// The owner of one request or job: its id, its logger, its annotations, its held records, its failure
// and the one record that ends it.
import { chain } from "../../errors/chain/chain.ts";
import { fullMessage } from "../../errors/chain/full_message.ts";
import { DURATION } from "../../errors/internal.ts";
import { asError } from "../../errors/to_error.ts";
import {
  ambient,
  ANNOTATE,
  runningTimings,
  TIMINGS,
  type Timings,
  TRACE,
} from "../../internal/globals/ambient.ts";
import { check, FUNCTION, integer, isObject, type Rule } from "../../internal/options.ts";
import { roundedMs } from "../../internal/time.ts";
import { isError } from "../../internal/values/brand.ts";
import { forLogWith } from "../../internal/values/foreign.ts";
import { peek } from "../../internal/values/peek.ts";
import { simplify } from "../../internal/values/simplify.ts";
import {
  HOLD,
  type Hold,
  type Inside,
  insideOf,
  LEVEL,
  LOGGED,
  type LoggedErrors,
  LOGGER,
  redactionOf,
  THRESHOLD,
  THRESHOLDS,
  withMerged,
} from "../../log/internal.ts";
import { log } from "../../log/log.ts";
import type { Fields, Level, Logger, Threshold } from "../../log/types.ts";
import { traceOf, traceparentOf } from "./_trace.ts";

/** How a request, its body or a job ended, if not normally. */
export type Ending = { aborted: true } | { error: unknown } | undefined;

interface ExchangeOptions {
  logger?: Logger;
  hold?: Level;
  maxHeld?: number;
  slowAfter?: number;
  level?(facts: Fields): Threshold | undefined;
}

export const EXCHANGE_RULES: Record<keyof ExchangeOptions, Rule> = {
  logger: LOGGER,
  hold: LEVEL,
  maxHeld: /* @__PURE__ */ integer(1),
  slowAfter: DURATION,
  level: FUNCTION,
};

/** What tells requests from jobs. */
export interface Kind {
  /** The closing record's message. */
  readonly message: string;
  /** The field that has the id. */
  readonly idKey: string;
  /** The keys of the closing record's own fields, with no values. They come before annotations. */
  readonly places: object;
}

/** The most names in a closing record's `timings`. Any more are summed up as `other`. */
const MAX_TIMINGS = 20;

export class Exchange implements LoggedErrors, Timings {
  readonly id: string;
  readonly #kind: Kind;
  readonly options: ExchangeOptions;
  readonly #inside: Inside | undefined;
  /** The errors to which it has given a record of their own. */
  #logged: WeakSet<object> | undefined;
  readonly #started: number;
  #timings: Map<string, { count: number; ms: number }> | undefined;
  /** The request or job that a job runs inside. The job's time is its time too. */
  readonly #around: Timings | undefined;
  readonly #held: HeldRecords | undefined;
  /** The fields of its scope. */
  readonly #scope: Fields;
  #logger: Logger;
  /** A child of that with the annotations bound, once there are any. */
  #annotated: Logger | undefined;
  #ending: Ending;
  #isClosed = false;

  /**
   * @param ids More of what other services are to be given. It is added to.
   * @param earlier One for the same work, which this one replaces. It keeps what that has gathered.
   */
  constructor(
    kind: Kind,
    options: ExchangeOptions,
    id: string,
    header: (name: "traceparent" | "tracestate") => unknown,
    ids: Record<string | symbol, unknown> = {},
    earlier?: Exchange,
  ) {
    const { logger = log, hold, maxHeld = 200 } = options;
    [this.#kind, this.options, this.id] = [kind, options, ids[kind.idKey] = id];
    // Not even an undefined `traceId`, which as part of the scope would hide the one from `extract`.
    const traceparent = traceparentOf(header("traceparent"));
    if (traceparent) {
      ids.traceId = traceparent.slice(3, 35);
      ids[TRACE] = traceOf(traceparent, header("tracestate"));
    }
    ids[LOGGED] = ids[TIMINGS] = this;
    const isJob = kind.idKey === "jobId";
    this.#around = isJob ? runningTimings(logger) : undefined;
    this.#timings = earlier && earlier.#timings;
    this.#logger = logger.with(this.#scope = ids);
    this.#started = earlier ? earlier.#started : performance.now();
    this.#ending = earlier?.ending;
    const annotated = earlier && earlier.#annotated;
    if (annotated) this.annotate({ ...insideOf(annotated)?.bound });

    const inside = this.#inside = insideOf(this.#logger);
    if (!isJob && inside?.root === log) ids[ANNOTATE] = this.annotate.bind(this);
    // A job in a request that holds records has a hold too, or they would go unseen if it failed.
    const outer = isJob ? inside?.hold : undefined;
    const rank = hold ? THRESHOLDS.indexOf(hold) : outer?.rank;
    if (rank === undefined || inside === undefined) return;
    const kept = earlier && earlier.#held;
    this.#held = kept?.rank === rank ? kept : new HeldRecords(rank, maxHeld, outer);
    this.#scope = { ...ids, [HOLD]: this.#held };
    inside.holdWith(this.#held);
  }

  noteLogged(error: object, root: Logger | undefined): void {
    if (root === this.#inside?.root) (this.#logged ??= new WeakSet()).add(error);
  }

  addTiming(name: string, ms: number): void {
    if (this.#isClosed) return;
    this.#around?.addTiming(name, ms);
    const timings = this.#timings ??= new Map();
    // A name with an id in it must not crowd out the kit's own.
    const hasRoom = timings.size < MAX_TIMINGS && name.length <= 100 ||
      /^(db|fetch|retry)$/.test(name);
    const key = timings.has(name) || hasRoom ? name : "other";
    const { count = 0, ms: before = 0 } = timings.get(key) ?? {};
    timings.set(key, { count: count + 1, ms: before + ms });
  }

  /** A logger with its ids bound. */
  get logger(): Logger {
    return this.#logger;
  }

  /** The fields of its scope, which have its ids. */
  get scope(): Fields {
    return this.#scope;
  }

  /** Whether the closing record is written. */
  get isClosed(): boolean {
    return this.#isClosed;
  }

  /** Whether `run` makes a scope. Without a context it would end at the first await, which is worse than none. */
  get hasScope(): boolean {
    return this.#inside?.context !== undefined;
  }

  /** Runs some of the work, so that every logger's records have the ids. */
  run<T>(work: () => T, fields: Fields = this.#scope): T {
    if (!this.hasScope) return (ambient.hasUnscoped = true, work());
    ambient.storages.add(this.#inside!.context!);
    return this.#logger.scope(fields, work);
  }

  /** Adds fields to all its later records. */
  bind(fields: Fields): void {
    this.#logger = this.#logger.with(fields);
    this.#annotated = this.#annotated?.with(fields);
  }

  /** Adds fields to the closing record, or to one of their own if it is too late for that. */
  annotate(fields: object, merges = false): void {
    if (this.#isClosed) return this.#logger.info(`${this.#kind.message} annotation`, fields);
    // A key keeps the place where it first appears.
    const logger = this.#annotated ?? this.#logger.with(this.#kind.places);
    this.#annotated = merges ? withMerged(logger, fields) : logger.with(fields);
  }

  /** The value that `annotate` has given a field. */
  annotation(key: string): unknown {
    return this.#annotated && insideOf(this.#annotated)?.bound?.[key];
  }

  /** What the closing record will say of a failure. The last word counts. */
  get ending(): Ending {
    return this.#ending;
  }

  end(ending: Ending): void {
    this.#ending = ending;
  }

  /**
   * Writes the closing record, unless that is done.
   *
   * @param usual Its level, unless the user chooses another.
   * @param facts Its own fields, which the user's `level` is given too.
   * @param more Those that come after the duration.
   */
  close(usual: Threshold, facts: Fields, more?: Fields): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    const { message, idKey } = this.#kind;
    const ending = this.#ending;
    const duration = performance.now() - this.#started;
    facts.durationMs = roundedMs(duration);
    const fields = Object.assign({}, facts, more);
    if (this.#timings) {
      const all = Array.from(
        this.#timings,
        ([name, { count, ms }]) => [name, { count, ms: roundedMs(ms) }],
      );
      fields.timings = Object.fromEntries(all);
    }
    if (this.#annotated) fields[idKey] = this.id; // an annotation must not replace it

    const failed = ending !== undefined && "error" in ending;
    const error = failed ? asError(ending.error) : undefined;
    // `error` has one shape whatever was thrown, because log stores refuse a field that changes type.
    if (failed) fields.error = this.#withoutRepeat(error!);
    else if (ending) fields.aborted = true;
    const isSlow = duration >= (this.options.slowAfter ?? Infinity);
    const lost = this.#held?.release(usual === "error" || isSlow || failed && idKey === "jobId");
    if (lost) fields.heldDropped = lost;

    const level = usual === "silent"
      ? usual
      : this.#levelFor(error ? { ...facts, error } : facts, usual);
    if (level !== "silent") (this.#annotated ?? this.#logger)[level](message, fields);
  }

  /** An error, with the part of it that has a record of its own only named, as `logged: true`. */
  #withoutRepeat(error: Error): unknown {
    const layers = chain(error);
    const at = layers.findIndex((layer) => this.#logged?.has(layer as object));
    const outer = layers.slice(0, at);
    if (at < 0 || !outer.every(isError)) return error;
    const known = layers[at];
    const forLog = forLogWith(redactionOf(this.#logger));
    return outer.reduceRight<unknown>(
      (cause, layer) => ({ ...simplify(layer, 0, forLog) as object, cause }),
      {
        name: peek(known, "name"),
        message: fullMessage(known),
        code: peek(known, "code"),
        logged: true,
      },
    );
  }

  #levelFor(facts: Fields, usual: Level): Threshold {
    try {
      const chosen = this.options.level?.(facts) ?? usual;
      check(`use the level of a ${this.#kind.message}`, "it", THRESHOLD, chosen);
      return chosen;
    } catch (error) {
      this.#inside?.report(error);
      return usual;
    }
  }
}

/** The records of one request or job that are below the level, which are written only if they turn out to matter. */
class HeldRecords implements Hold {
  readonly rank: number;
  readonly outer: Hold | undefined;
  readonly #maxHeld: number;
  readonly #held: (() => void)[] = [];
  #lost = 0;
  /** Whether they matter. Undefined until the request ends. */
  #wanted: boolean | undefined;

  constructor(rank: number, maxHeld: number, outer: Hold | undefined) {
    this.rank = rank;
    this.#maxHeld = maxHeld;
    this.outer = outer;
  }

  take(write: () => void): void {
    if (this.#wanted) write();
    else if (this.#wanted === false) this.outer?.take(write); // that may still fail
    else if (this.#held.push(write) > this.#maxHeld) {
      this.#held.shift();
      this.#lost++;
    }
  }

  /** Ends the holding. If the records are wanted, it writes them, and says how many did not fit. */
  release(wanted: boolean): number {
    this.#wanted = wanted;
    for (const write of this.#held.splice(0)) this.take(write);
    return wanted ? this.#lost : 0;
  }
}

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
