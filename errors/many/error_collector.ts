import {
  BOOLEAN,
  check,
  either,
  FUNCTION,
  integer,
  problemsOf,
  refuse,
  type Rule,
} from "../../internal/options.ts";
import { FRACTION, sampler } from "../../internal/sampler.ts";
import { keepingFrame } from "../../internal/stack.ts";
import { IterableList } from "../../internal/values/iterable_list.ts";
import { messageOf, peek } from "../../internal/values/peek.ts";
import { assignFields } from "../_fields.ts";
import { fullMessage } from "../chain/full_message.ts";
import type { KitError } from "../kit_error.ts";
import type { KitErrorOptions } from "../options.ts";
import { asError } from "../to_error.ts";
import { aggregate, listMessage } from "./_aggregate.ts";

/**
 * Options for {@linkcode ErrorCollector}. An error must pass `dedupe`, `sampleRate`, then `limit`.
 */
export interface ErrorCollectorOptions {
  /** The most errors to keep. By default there is no limit. */
  limit?: number;
  /** The share to keep, from 0 to 1: evenly spaced, and starting with the first. */
  sampleRate?: number;
  /**
   * Keeps one of each kind: by name, code and full message, or by the key that a function gives.
   */
  dedupe?: boolean | ((error: Error) => unknown);
  /**
   * Writes the message of {@linkcode ErrorCollector.toError}, from the kept errors and the total.
   */
  format?: (errors: readonly Error[], total: number) => string;
}

const RULES: Record<keyof ErrorCollectorOptions, Rule> = {
  limit: /* @__PURE__ */ integer(0),
  sampleRate: FRACTION,
  dedupe: /* @__PURE__ */ either(BOOLEAN, FUNCTION),
  format: FUNCTION,
};

/**
 * Gathers the errors of a batch, to throw as one. It counts what it does not keep. Iterating
 * gives the kept errors, oldest first.
 *
 * @example
 * ```ts
 * import { ErrorCollector } from "@scope/kit/errors";
 * import { assertEquals, assertThrows } from "@std/assert";
 *
 * const errors = new ErrorCollector({ limit: 2 });
 * for (const row of [1, 2, 3]) errors.add(new Error(`row ${row}`));
 * assertEquals([errors.size, errors.dropped], [2, 1]);
 * assertThrows(() => errors.throwIfAny(), Error, "errors(3): row 1; row 2; and 1 more");
 * ```
 */
export class ErrorCollector extends IterableList<Error> implements Iterable<Error> {
  readonly #options: ErrorCollectorOptions;
  readonly #sample: () => boolean;
  readonly #kept: Error[];
  /** The keys of the kept errors alone, so that `limit` bounds this too. */
  readonly #keys = new Set<unknown>();
  #dropped = 0;

  /**
   * Makes an empty collector.
   *
   * @throws {TypeError} If options are wrong.
   */
  constructor(options: ErrorCollectorOptions = {}) {
    refuse("create error collector", problemsOf(options, RULES));
    const kept: Error[] = [];
    super(kept);
    this.#kept = kept;
    this.#options = { ...options };
    this.#sample = sampler(options.sampleRate ?? 1);
  }

  /** How many errors are kept. */
  get size(): number {
    return this.#kept.length;
  }

  /** How many were added and not kept: repeats, those not sampled, and those past the limit. */
  get dropped(): number {
    return this.#dropped;
  }

  /** The first error that was kept. */
  get first(): Error | undefined {
    return this.#kept[0];
  }

  /** The last error that was kept. */
  get last(): Error | undefined {
    return this.#kept.at(-1);
  }

  /** Adds errors. It skips `null` and `undefined`, and makes an error of any other value. */
  add(...errors: unknown[]): this {
    for (const error of errors) {
      if (error !== null && error !== undefined) this.#offer(asError(error), this.#sample);
    }
    return this;
  }

  /** Adds another collector's errors under this one's options, and its count of dropped ones. */
  merge(other: ErrorCollector): this {
    check(
      "merge errors",
      "the argument",
      { expected: "an ErrorCollector", test: Number.isInteger },
      peek(other, "dropped"),
    );
    this.#dropped += other.dropped;
    for (const error of [...other]) this.add(error);
    return this;
  }

  /** A new collector with the same options, and the kept errors that pass a test. */
  filter(test: (error: Error) => unknown): ErrorCollector {
    const result = new ErrorCollector(this.#options);
    for (const error of this.#kept) if (test(error)) result.#offer(error, () => true);
    return result;
  }

  /**
   * One error with the kept ones as its `errors`, or `undefined` if none was ever added. If any
   * were dropped, `context.dropped` says how many.
   */
  toError(options?: KitErrorOptions): KitError | undefined {
    return keepingFrame(this.#toError(options, this.toError));
  }

  /** Throws {@linkcode ErrorCollector.toError}'s error if any error was added, kept or not. */
  throwIfAny(options?: KitErrorOptions): void {
    const error = this.#toError(options, this.throwIfAny);
    if (error) throw error;
  }

  #offer(error: Error, sample: () => boolean): void {
    const { dedupe, limit = Infinity } = this.#options;
    const full = this.#kept.length >= limit;
    const key = full || !dedupe ? undefined : dedupe === true ? kindOf(error) : dedupe(error);
    if (full || (dedupe && this.#keys.has(key)) || !sample()) {
      this.#dropped++;
    } else {
      this.#kept.push(error);
      this.#keys.add(key);
    }
  }

  #toError(options: KitErrorOptions | undefined, hideFrame: KitErrorOptions["hideFrame"]) {
    const total = this.size + this.#dropped;
    if (total === 0) return undefined;
    const errors = [...this.#kept];
    const message = (this.#options.format ?? listMessage)(errors, total);
    const error = aggregate(message, errors, { hideFrame, ...options });
    if (this.#dropped > 0) assignFields(error, { context: { dropped: this.#dropped } });
    return error;
  }
}

function kindOf(error: Error): string {
  return JSON.stringify([peek(error, "name"), peek(error, "code")].map(messageOf)) +
    fullMessage(error);
}
