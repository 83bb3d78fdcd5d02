// One call from the runtime, with all the work that it leaves behind. Cloudflare counts logs and
// subrequests by these, and ends a shipper's timers with the last of that work.
import { setHidden } from "../../../internal/values/markers.ts";
import { steadyNow } from "../../../internal/time.ts";
import type { ScopeStorage } from "../../../log/options.ts";
import type { Fields } from "../../../log/types.ts";
import { newStorage } from "./_storage.ts";

/**
 * The runtime cancels a call whose caller has left, and its end is then never told. So a call that has
 * been silent for this long is taken for dead.
 */
export const CALL_MS = 30_000;
/** The same for an event that has no caller, such as a cron run. None may take longer. */
export const EVENT_MS = 900_000;

/** On a `ctx` that serves one invocation: that invocation. */
const INVOCATION = /* @__PURE__ */ Symbol();

/** Those that have work running, the newest last. */
const running = /* @__PURE__ */ new Set<Invocation>();
let latest: Invocation | undefined;
let storage: ScopeStorage | undefined;

export class Invocation {
  readonly ctx: unknown;
  /** The ids of the requests and jobs that stand for the runtime's own calls. */
  readonly ids = new Set<unknown>();
  /** The bytes that its lines have taken of the runtime's log, and how many had no room. */
  bytes = 0;
  leftOut = 0;
  /** How many of its records have each had a request of their own, and how many flushes came late. */
  requests = 0;
  lateFlushes = 0;
  /** The last error that was given to `console.error`. */
  printed: Error | undefined;
  /** Is called when its last work has ended. */
  onIdle: (() => void) | undefined;
  #works = 0;
  #patience = 0;
  #heardAt = 0;

  constructor(ctx: unknown) {
    this.ctx = ctx;
  }

  /** The one for a call that has this `ctx`. A Durable Object has one `ctx` for all its calls. */
  static for(ctx: unknown): Invocation {
    const current = Invocation.current();
    if (current?.isRunning && current.ctx === ctx) return current;
    const known = (ctx as { [INVOCATION]?: Invocation } | undefined)?.[INVOCATION];
    const invocation = known ?? new Invocation(ctx);
    if (!known && !invocation.isShared && Object.isExtensible(ctx)) {
      setHidden(ctx as object, INVOCATION, invocation);
    }
    return invocation;
  }

  /** The one whose code is running. Without a storage, that is known only from a record's id. */
  static current(fields?: Fields): Invocation | undefined {
    const stored = storage?.getStore() as Invocation | undefined;
    if (stored) return stored;
    const id = fields?.jobId ?? fields?.requestId;
    return id === undefined ? undefined : Invocation.running.findLast(({ ids }) => ids.has(id));
  }

  /** The same, or else the only one that it can be. */
  static likely(fields?: Fields): Invocation | undefined {
    const [only, other] = Invocation.running;
    return Invocation.current(fields) ?? (other ? undefined : only);
  }

  static get running(): Invocation[] {
    const now = steadyNow();
    for (const one of running) if (now - one.#heardAt > one.#patience) running.delete(one);
    return [...running];
  }

  /** The last that began. Any one's `ctx` can keep a Worker alive, as it extends whichever is running. */
  static get latest(): Invocation | undefined {
    return latest;
  }

  /** Whether it is a Durable Object's. */
  get isShared(): boolean {
    return Object(this.ctx) === this.ctx && "storage" in (this.ctx as object);
  }

  get isRunning(): boolean {
    return this.#works > 0;
  }

  /** The one that pays for its lines. The runtime gives a Durable Object's to its newest call. */
  get payer(): Invocation {
    return this.isShared && Invocation.running.findLast(({ ctx }) => ctx === this.ctx) || this;
  }

  /** Notes that it is alive. */
  hear(): void {
    this.#heardAt = steadyNow();
    if (this.isRunning) running.add(this);
  }

  /** Says that some work has begun. Call the result when that has ended. */
  begin(patience: number = CALL_MS): () => void {
    this.#works++;
    this.#patience = Math.max(this.#patience, patience);
    this.hear();
    latest = this;
    return () => {
      if (--this.#works > 0) return;
      this.onIdle?.();
      running.delete(this);
      // For a while yet, the lines of older calls may still count as this one's.
      const { payer } = this;
      payer.bytes = Math.max(payer.bytes, this.bytes);
    };
  }

  /** Runs some work as its own. */
  run<T>(work: () => T): T {
    storage ??= newStorage();
    return storage ? storage.run(this as never, work) : work();
  }
}
