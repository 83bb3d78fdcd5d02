import {
  BOOLEAN,
  FUNCTION,
  integer,
  OBJECT,
  problem,
  problemsOf,
  refuse,
  type Rule,
  show,
  STRING,
} from "../../internal/options.ts";
import { put, setHidden } from "../../internal/values/markers.ts";
import { FIELD_RULES } from "../_fields.ts";
import type { KitError } from "../kit_error.ts";
import { join } from "../many/join.ts";
import type { KitErrorOptions } from "../options.ts";
import { wrap } from "../wrap.ts";
import { DURATION, SIGNAL, untilAborted, within, withSignal } from "./_timing.ts";
import { retry } from "./retry.ts";
import { type Attempt, RETRY_RULES, type RetryOptions } from "./retry_options.ts";

/** What a step, or its `undo`, is given. */
export interface StepContext<Input = unknown, Results = Record<string, unknown>> extends Attempt {
  /** What was passed to `run`. */
  input: Input;
  /** What the earlier steps returned, by their names. */
  results: Results;
}

/** Options for one step. Its `code`, `tags` and `context` go on its error. */
export interface StepOptions<Result = unknown, Input = unknown, Results = Record<string, unknown>>
  extends Pick<KitErrorOptions, "code" | "tags" | "context"> {
  /** Retries the step, and its `undo`. `{}` takes {@linkcode retry}'s defaults. */
  retry?: Omit<RetryOptions, "signal">;
  /** Milliseconds for the step with all its retries, and as many for its `undo`. 0 is no limit. */
  timeout?: number;
  /** Its failure is reported, and the run goes on. */
  optional?: boolean;
  /** Reverses the step, if it succeeded and the run then fails. It is given the step's result. */
  undo?: (result: Result, context: StepContext<Input, Results>) => unknown;
}

/**
 * Options for {@linkcode steps}.
 *
 * `timeout` and `signal` end a run even during an optional step. They do not stop the undoing: each
 * `undo` has only its own step's `retry` and `timeout`.
 */
export interface StepsOptions {
  /** Milliseconds for each run. Undoing is not part of it. 0 is no limit. */
  timeout?: number;
  /** Ends every run. What was done is then undone. */
  signal?: AbortSignal;
  /**
   * How many failures end `runAll`. An optional step's do not count. By default there is no limit.
   */
  maxErrors?: number;
  /** Called, and awaited, with each failure of a step or of an `undo`. `log.error` fits. */
  onFailure?: (error: KitError) => unknown;
}

/** The outcome of a run that succeeded. */
export interface StepsResult<Results> {
  /** What each step returned, by its name. */
  results: Results;
  /** The failures of optional steps, and of `onFailure` itself. */
  errors: KitError[];
}

/** A list of steps. It holds nothing of a run, so any number can be under way at once. */
export interface Steps<Input = void, Results = Record<never, never>> {
  /**
   * Adds a step, and returns this list.
   *
   * @throws {TypeError} If the name is taken, or an option is wrong.
   */
  step<Name extends string, Result, const Optional extends boolean = false>(
    name: Name,
    work: (context: StepContext<Input, Results>) => Result,
    options?: StepOptions<Awaited<Result>, Input, Results> & { optional?: Optional },
  ): Steps<
    Input,
    Results & Record<Name, Awaited<Result> | (true extends Optional ? undefined : never)>
  >;
  /**
   * Runs the steps in order. At the first failure it undoes the finished ones, last first, and
   * throws that step's error, with any failures of undoing as its `errors`.
   */
  run(input: Input, options?: { signal?: AbortSignal }): Promise<StepsResult<Results>>;
  /**
   * Runs the steps in order, past failures, up to `maxErrors`. If any failed, it then undoes all
   * that succeeded, last first, and throws the {@linkcode join} of the failures. A step must not
   * count on the `results` of the earlier ones.
   */
  runAll(input: Input, options?: { signal?: AbortSignal }): Promise<StepsResult<Results>>;
}

/**
 * Starts a list of named steps that are done in order, and undone if a later one fails. A failure
 * is a layer over what the step threw, with the step's name in its message and in `context.step`.
 *
 * @example
 * ```ts
 * import { steps } from "@scope/kit/errors";
 * import { assert, assertRejects } from "@std/assert";
 *
 * const stock = new Set(["tea"]);
 * const order = steps<string>()
 *   .step("reserve", ({ input }) => stock.delete(input), {
 *     undo: (_, { input }) => stock.add(input),
 *   })
 *   .step("charge", () => Promise.reject(new Error("declined")));
 * await assertRejects(() => order.run("tea"), Error, 'step "charge" failed');
 * assert(stock.has("tea"));
 * ```
 *
 * @throws {TypeError} If options are wrong.
 */
export function steps<Input = void>(options: StepsOptions = {}): Steps<Input> {
  refuse(
    "create steps",
    problemsOf(options, {
      timeout: DURATION,
      signal: SIGNAL,
      maxErrors: integer(1),
      onFailure: FUNCTION,
    }),
  );
  const list: Step[] = [];
  const runner = (all: boolean) => async (input: unknown, own: { signal?: AbortSignal } = {}) => {
    refuse("run steps", problemsOf(own, { signal: SIGNAL }));
    return await runSteps([...list], input, {
      ...options,
      all,
      signals: [options.signal, own.signal],
    });
  };
  const builder = {
    step(name: string, work: Step["work"], options: StepOptions = {}) {
      refuse(`add step ${show(name)}`, [
        ...STRING.test(name) ? [] : [problem("its name", STRING, name)],
        ...list.some((step) => step.name === name) ? ["another step has that name"] : [],
        ...FUNCTION.test(work) ? [] : [problem("its work", FUNCTION, work)],
        ...problemsOfStep(options),
      ]);
      list.push({ ...options, name, work });
      return builder;
    },
    run: runner(false),
    runAll: runner(true),
  };
  return builder as unknown as Steps<Input>;
}

function problemsOfStep(options: StepOptions): string[] {
  const rules: Record<keyof StepOptions, Rule> = {
    code: FIELD_RULES.get("code")!,
    tags: FIELD_RULES.get("tags")!,
    context: OBJECT,
    retry: OBJECT,
    timeout: DURATION,
    optional: BOOLEAN,
    undo: FUNCTION,
  };
  const { signal: _, ...retryRules } = RETRY_RULES;
  return [
    ...problemsOf(options, rules),
    ...OBJECT.test(options?.retry) ? problemsOf(options.retry, retryRules, "retry.") : [],
  ];
}

// One run of a list of steps.

interface Step extends StepOptions {
  name: string;
  work: (context: StepContext) => unknown;
}

interface Plan extends StepsOptions {
  /** Whether to go on after a failure. */
  all: boolean;
  signals: (AbortSignal | undefined)[];
}

async function runSteps(
  steps: Step[],
  input: unknown,
  { all, signals, timeout, maxErrors = Infinity, onFailure }: Plan,
): Promise<StepsResult<unknown>> {
  const results: Record<string, unknown> = {};
  const done: Step[] = [];
  const failures: KitError[] = [];
  const tolerated: KitError[] = [];
  /** What went wrong while handling a failure. */
  const secondary: KitError[] = [];

  async function report(step: Step, what: string, cause: unknown, signal?: AbortSignal) {
    const { name, code, tags, context } = step;
    const error = wrap(cause, `${what} failed`, {
      code,
      tags,
      context: { ...context, step: name },
    });
    const told = (async () => await onFailure?.(error))()
      .catch((failure) => void secondary.push(wrap(failure, "onFailure failed")));
    // A hook that hangs must not outlast the run's own time.
    await untilAborted(signal, () => told).catch(() => {});
    return error;
  }

  await withSignal({ timeout, signals, what: "the steps" }, async (signal) => {
    for (const step of steps) {
      const { name, work } = step;
      const what = `step ${JSON.stringify(name)}`;
      try {
        const result = await perform(
          step,
          what,
          signal,
          (attempt) => work({ ...attempt, input, results }),
        );
        put(results, name, result);
        done.push(step);
      } catch (cause) {
        const ended = signal.aborted;
        const error = await report(step, what, cause, signal);
        (step.optional && !ended ? tolerated : failures).push(error);
        if (ended || failures.length >= (all ? maxErrors : 1)) return;
      }
    }
  });
  if (failures.length === 0) return { results, errors: [...tolerated, ...secondary] };

  // Undoing has no share in the run's signal, which may be the very reason for it.
  for (const step of done.reverse()) {
    const { name, undo } = step;
    if (undo === undefined) continue;
    const what = `undoing step ${JSON.stringify(name)}`;
    try {
      await perform(
        step,
        what,
        undefined,
        (attempt) => undo(results[name], { ...attempt, input, results }),
      );
    } catch (cause) {
      secondary.push(await report(step, what, cause));
    }
  }
  if (all || secondary.length === 0) throw join(...failures, ...secondary);
  const error = failures[0].with({});
  setHidden(error, "errors", secondary);
  throw error;
}

function perform(
  step: Step,
  what: string,
  signal: AbortSignal | undefined,
  work: (attempt: Attempt) => unknown,
): Promise<unknown> {
  return within(
    { timeout: step.timeout, signals: [signal], what },
    (signal) => step.retry ? retry(work, { ...step.retry, signal }) : work({ attempt: 1, signal }),
  );
}
