import {
  arrayOf,
  FUNCTION,
  integer,
  OBJECT,
  problem,
  problemsOf,
  refuse,
  type Rule,
  STRING,
} from "../../internal/options.ts";
import { findError } from "../../internal/record/errors.ts";
import { ownCopy } from "../../internal/text/memoize.ts";
import { steadyNow } from "../../internal/time.ts";
import { TRUNCATED } from "../../internal/values/markers.ts";
import { peek } from "../../internal/values/peek.ts";
import { truncate } from "../../txt/slicing/truncate.ts";
import { FIELD_RULES } from "../_fields.ts";
import { outermost } from "../chain/_verdict.ts";
import { chain } from "../chain/chain.ts";
import { repeatedFailures } from "./logged.ts";
import type { Alert, AlertThreshold, ErrorKind, Monitor, MonitorOptions } from "./types.ts";

/**
 * Makes a monitor, which counts errors by name, code and category in bounded memory, and raises an
 * alert when a threshold is reached. It starts no timer.
 *
 * @example
 * ```ts
 * import { createMonitor, TimeoutError } from "@scope/kit/errors";
 * import { assertEquals } from "@std/assert";
 *
 * const alerts: unknown[] = [];
 * const monitor = createMonitor({
 *   thresholds: [{ category: "timeout", count: 2, window: 60_000 }],
 *   onAlert: (alert) => alerts.push(alert),
 * });
 * for (let i = 0; i < 3; i++) monitor.record(new TimeoutError());
 * assertEquals([monitor.metrics().byName, alerts.length], [{ TimeoutError: 3 }, 1]);
 * ```
 *
 * @throws {TypeError} If options are wrong. The message lists every problem.
 */
export function createMonitor(options: MonitorOptions = {}): Monitor {
  refuse("create monitor", problemsOfMonitor(options));
  const { onAlert, onError, maxKeys = 1000, now = () => Date.now() } = options;
  let watches = options.thresholds?.map((threshold) => new Watch(threshold)) ?? [];
  const queues = new Set<AlertQueue<Alert>>();
  const start = () => ({
    total: 0,
    alerts: 0,
    missedAlerts: 0,
    names: new Tally(maxKeys),
    codes: new Tally(maxKeys),
    categories: new Tally(maxKeys),
  });
  const isRepeat = repeatedFailures();
  let state = start();
  let closed = false;

  function raise(alert: Alert): void {
    state.alerts++;
    for (const queue of queues) if (!queue.push(alert)) state.missedAlerts++;
    // Errors are recorded inside `catch` blocks, where another one would replace them.
    (async () => await onAlert?.(alert))().catch(onError).catch((error) => console.error(error));
  }

  function record(error: unknown): void {
    if (error === null || error === undefined) return;
    const kind = kindOf(error);
    state.total++;
    state.names.add(kind.name);
    state.codes.add(kind.code);
    state.categories.add(kind.category);
    if (closed || watches.length === 0) return;
    const time = now();
    const steady = options.now ? time : steadyNow();
    for (const { threshold } of watches.filter((watch) => watch.add(kind, steady))) {
      raise({ threshold, time, last: error });
    }
  }

  return {
    record,
    handle(logged) {
      const fields = { ...logged.fields };
      const found = findError(fields);
      if (!isRepeat(logged)) record(found?.error ?? fields.error);
    },
    metrics: () => ({
      total: state.total,
      byName: state.names.counts(),
      byCode: state.codes.counts(),
      byCategory: state.categories.counts(),
      alerts: state.alerts,
      missedAlerts: state.missedAlerts,
    }),
    alerts() {
      const queue: AlertQueue<Alert> = new AlertQueue(() => queues.delete(queue));
      if (closed) queue.end();
      else queues.add(queue);
      return queue;
    },
    addThreshold(threshold) {
      refuse("add threshold", problemsOfThreshold(threshold));
      watches.push(new Watch(threshold));
    },
    removeThreshold(threshold) {
      refuse("remove threshold", problemsOfThreshold(threshold));
      const { length } = watches;
      watches = watches.filter((watch) =>
        [...KIND_KEYS, "count", "window"].some((key) =>
          peek(watch.threshold, key) !== peek(threshold, key)
        )
      );
      return watches.length < length;
    },
    reset() {
      state = start();
      watches = watches.map(({ threshold }) => new Watch(threshold));
    },
    resetOnly(kind) {
      const given = KIND_KEYS.filter((key) => peek(kind, key) !== undefined);
      refuse("reset a count", [
        ...problemsOf(kind ?? {}, kindRules()),
        ...given.length > 0 ? [] : ["a name, a code or a category is missing"],
      ]);
      state.names.delete(kind.name);
      state.codes.delete(kind.code);
      state.categories.delete(kind.category);
      // As text, because that is how `metrics` shows a numeric code.
      watches = watches.map((watch) =>
        given.some((key) => `${watch.threshold[key]}` === `${kind[key]}`)
          ? new Watch(watch.threshold)
          : watch
      );
    },
    close() {
      closed = true;
      for (const queue of queues) queue.end();
      return Promise.resolve();
    },
  };
}

const KIND_KEYS = ["name", "code", "category"] as const;

function kindRules(): Record<keyof ErrorKind, Rule> {
  return { name: STRING, code: FIELD_RULES.get("code")!, category: STRING };
}

function problemsOfThreshold(threshold: AlertThreshold, prefix?: string): string[] {
  if (!OBJECT.test(threshold)) return [problem("the threshold", OBJECT, threshold)];
  const rules = { ...kindRules(), count: integer(1, 1_000_000), window: integer(1) };
  return problemsOf({ ...threshold, count: threshold.count ?? null }, rules, prefix);
}

function problemsOfMonitor(options: MonitorOptions): string[] {
  const list = arrayOf(OBJECT);
  const thresholds = list.test(options?.thresholds) ? options.thresholds! : [];
  return [
    ...problemsOf(options, {
      thresholds: list,
      onAlert: FUNCTION,
      onError: FUNCTION,
      maxKeys: integer(1),
      now: FUNCTION,
    }),
    ...thresholds.flatMap((threshold, i) => problemsOfThreshold(threshold, `thresholds[${i}].`)),
  ];
}

// What a monitor counts, each in bounded memory.

/** It reads a logged error, which is plain data, as it reads the error itself. */
function kindOf(error: unknown): ErrorKind {
  const layers = chain(error);
  const names = layers.map((layer) => peek(layer, "name")).filter((name) =>
    typeof name === "string"
  );
  return {
    // A plain outer layer says what was being done, not what went wrong.
    name: names.find((name) => name !== "KitError") ?? names[0] ?? "Error",
    code: outermost(layers, "code"),
    category: outermost(layers, "category"),
  };
}

function keyOf(value: string | number): string {
  return truncate(`${value}`, 256, TRUNCATED);
}

class Tally {
  readonly #counts = new Map<string, number>();
  readonly #maxKeys: number;

  constructor(maxKeys: number) {
    this.#maxKeys = maxKeys;
  }

  add(value: string | number | undefined): void {
    if (value === undefined) return;
    let key = keyOf(value);
    if (!this.#counts.has(key)) key = this.#counts.size < this.#maxKeys ? ownCopy(key) : "[Other]";
    this.#counts.set(key, (this.#counts.get(key) ?? 0) + 1);
  }

  delete(value: string | number | undefined): void {
    if (value !== undefined) this.#counts.delete(keyOf(value));
  }

  counts(): Record<string, number> {
    return Object.fromEntries(this.#counts);
  }
}

/** Watches one threshold. */
class Watch {
  readonly threshold: AlertThreshold;
  /** The times of the last `count` matching errors, as a ring. Only a window needs them. */
  readonly #times: number[] = [];
  #seen = 0;
  #quietUntil = -Infinity;

  constructor(threshold: AlertThreshold) {
    this.threshold = Object.freeze({ ...threshold });
  }

  /** Counts an error if it matches, and says whether that raises an alert. */
  add(kind: ErrorKind, time: number): boolean {
    const { name = kind.name, code = kind.code, category = kind.category, count, window: span } =
      this.threshold;
    if (name !== kind.name || code !== kind.code || category !== kind.category) return false;
    if (span === undefined) return ++this.#seen === count;
    this.#times[this.#seen++ % count] = time;
    const oldest = this.#times[this.#seen % count];
    if (this.#seen < count || time - oldest >= span || time < this.#quietUntil) return false;
    this.#quietUntil = time + span;
    return true;
  }
}

/** How many alerts wait for a reader that is behind. */
const MAX_WAITING = 1000;

// A class with this key of its own would stay in every bundle from JSR, as `IterableList` explains.
const SelfIterating = /* @__PURE__ */ (() => {
  return class {
    [Symbol.asyncIterator](): this {
      return this;
    }
  };
})();

/** One reader's alerts. Not a generator, which could not be ended while it waits. */
class AlertQueue<T> extends SelfIterating implements AsyncIterableIterator<T> {
  readonly #waiting: T[] = [];
  readonly #readers: ((result: IteratorResult<T>) => void)[] = [];
  readonly #onEnd: () => void;
  #ended = false;

  constructor(onEnd: () => void) {
    super();
    this.#onEnd = onEnd;
  }

  /** False if there is no room. */
  push(value: T): boolean {
    if (this.#readers.length > 0) this.#readers.shift()!({ done: false, value });
    else if (this.#waiting.length < MAX_WAITING) this.#waiting.push(value);
    else return false;
    return true;
  }

  /** Takes no more. What is waiting can still be read. */
  end(): void {
    this.#ended = true;
    this.#onEnd();
    for (const reader of this.#readers.splice(0)) reader({ done: true, value: undefined });
  }

  next(): Promise<IteratorResult<T>> {
    return new Promise((resolve) => {
      if (this.#waiting.length > 0) resolve({ done: false, value: this.#waiting.shift()! });
      else if (this.#ended) resolve({ done: true, value: undefined });
      else this.#readers.push(resolve);
    });
  }

  return(): Promise<IteratorResult<T>> {
    this.#waiting.length = 0;
    this.end();
    return this.next();
  }
}
