// What `clientFetch` and `toResponse` need to know of the work around them. It is left here, so that
// they need not import a logger: a page's bundle would then have the full one.

/** In a request's fields: what passes its trace on. No record has it, because its key is a symbol. */
export const TRACE: unique symbol = /* @__PURE__ */ Symbol.for("@scope/kit.trace.1");

/** Adds a trace's headers to those of a call, and makes that call. */
export interface Trace {
  <T>(headers: Headers, send: () => T): T;
  /** The headers that the request came with, once they have been checked. */
  readonly given?: { traceparent: string; tracestate?: string };
}

/** In the same fields: whether the request must not be carried out twice. */
export const IS_UNSAFE: unique symbol = /* @__PURE__ */ Symbol.for("@scope/kit.isUnsafe");

/** In the same fields: the header that has the request's id, if it is not the usual one. */
export const ID_HEADER: unique symbol = /* @__PURE__ */ Symbol.for("@scope/kit.idHeader");

/** In a request's scope: what adds to its closing record, for a copy of the kit that did not start it. */
export const ANNOTATE: unique symbol = /* @__PURE__ */ Symbol.for("@scope/kit.annotate.1");

/** In the same fields: what sums up where the time of a request or a job goes. */
export const TIMINGS: unique symbol = /* @__PURE__ */ Symbol.for("@scope/kit.timings.1");

export interface Timings {
  addTiming(name: string, ms: number): void;
}

/** The fields that are passed on to another service. */
export interface Ids {
  requestId?: unknown;
  jobId?: unknown;
  parentJobId?: unknown;
  [TRACE]?: Trace;
  [TIMINGS]?: Timings;
  [IS_UNSAFE]?: boolean;
  [ID_HEADER]?: string;
  [ANNOTATE]?(fields: object, merges?: boolean): void;
}

/** Any logger. The kit's own can tell its `ambientFields`: those that are bound, and its scope's. */
export interface CallLogger {
  debug(message: string, fields: object): void;
  readonly ambientFields?: Ids;
}

export const ambient: {
  /** The default `log`, unless the program never uses it. */
  log: CallLogger & { error: CallLogger["debug"] } | undefined;
  /** The storages in whose scopes requests and jobs run. */
  readonly storages: Set<{ getStore(): unknown }>;
  /** Whether a request or a job has run with no such storage, so that its ids cannot be found. */
  hasUnscoped?: boolean;
  /** The signal of an attempt that has a `timeout`, from its start until its first `await`. */
  attempt: AbortSignal | undefined;
  /** The error of a write that was ended, by the reason. A client such as ky throws only the reason. */
  readonly interrupted: WeakMap<object, unknown>;
} = {
  log: undefined,
  storages: /* @__PURE__ */ new Set(),
  attempt: undefined,
  interrupted: /* @__PURE__ */ new WeakMap(),
};

/** The fields of the scopes that are running. */
export function scopes(): (Ids | undefined)[] {
  return [
    ...Array.from(ambient.storages, (storage) => storage.getStore() as Ids | undefined),
    ambient.log?.ambientFields,
  ];
}

/** Where the running request or job sums up its time. Without a scope, only its own logger knows. */
export function runningTimings(logger?: object): Timings | undefined {
  const own = (logger as CallLogger | undefined)?.ambientFields;
  return own?.[TIMINGS] ?? scopes().find((ids) => ids?.[TIMINGS])?.[TIMINGS];
}
