// One run of a list of steps.
import { put, setHidden } from "../../internal/values/markers.ts";
import type { KitError } from "../kit_error.ts";
import { join } from "../many/join.ts";
import { wrap } from "../wrap.ts";
import { untilAborted, within, withSignal } from "./_timing.ts";
import { retry } from "./retry.ts";
import type { Attempt } from "./retry_options.ts";
import type { StepContext, StepOptions, StepsOptions, StepsResult } from "./steps_options.ts";

export interface Step extends StepOptions {
  name: string;
  work: (context: StepContext) => unknown;
}

interface Plan extends StepsOptions {
  /** Whether to go on after a failure. */
  all: boolean;
  signals: (AbortSignal | undefined)[];
}

export async function runSteps(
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
