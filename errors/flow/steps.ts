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
import { FIELD_RULES } from "../_fields.ts";
import { RETRY_RULES } from "./_retry_rules.ts";
import { runSteps, type Step } from "./_run_steps.ts";
import { DURATION, SIGNAL } from "./_timing.ts";
import type { StepContext, StepOptions, StepsOptions, StepsResult } from "./steps_options.ts";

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
