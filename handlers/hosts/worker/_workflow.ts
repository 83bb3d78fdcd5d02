// A Workflow's run, and each attempt of its steps, as jobs.
import { DURATION, within } from "../../../errors/internal.ts";
import { isError } from "../../../internal/values/brand.ts";
import { setHidden } from "../../../internal/values/markers.ts";
import { messageOf, peek } from "../../../internal/values/peek.ts";
import { log } from "../../../log/log.ts";
import { currentIds, type Ids } from "../../requests/current_ids.ts";
import { withoutSecrets } from "../_without_secrets.ts";
import { runCall, type Surroundings } from "./_events.ts";
import { EVENT_MS } from "./_invocation.ts";

type Method = (...args: unknown[]) => unknown;
type Step = Record<string, Method>;

/** How the engine ends a run that is paused, restarted or stopped, or that sleeps for long. */
function isPause(thrown: unknown): boolean {
  return /Aborting engine: (User called|Grace period)/.test(messageOf(thrown));
}

const UNIT_MS: Record<string, number> = {
  millisecond: 1,
  second: 1000,
  minute: 60_000,
  hour: 3_600_000,
};

/** A step's timeout is in milliseconds, or a text such as `10 minutes`. */
function timeoutOf(context: unknown): number | undefined {
  const [, count, unit] =
    /^([\d.]+)(?: (\w+?)s?)?$/.exec(`${peek(peek(context, "config"), "timeout")}`) ?? [];
  const ms = Number(count) * (unit ? UNIT_MS[unit] : 1);
  return DURATION.test(ms) ? ms : undefined;
}

/** The engine calls `run` anew whenever an instance wakes. Each call has the instance's id. */
export function runWorkflow(
  call: Surroundings,
  event: unknown,
  step: Step,
  run: (step: Step) => unknown,
): Promise<unknown> {
  const instanceId = peek(event, "instanceId") as string;
  const fields = { workflow: peek(event, "workflowName"), instanceId };
  return runCall(
    "run",
    { ...call, work: (job) => run(loggedSteps(step, call, currentIds(job), fields)) },
    { id: instanceId, ids: peek(peek(event, "payload"), "ids") },
    { fields, event, isPause },
  );
}

function loggedSteps(step: Step, call: Surroundings, ids: Ids, fields: object): Step {
  /** The engine calls back from outside the run's scope, so the ids are handed over. */
  const asAttempt = (name: string, more: object, event: unknown, work: () => unknown) =>
    runCall(name, { ...call, work }, { ids }, {
      fields: { ...fields, ...more },
      event,
      patience: EVENT_MS,
    });

  async function doStep(name: string, ...args: unknown[]): Promise<unknown> {
    let attempts = 0;
    let failure: unknown;
    const attempting = (callback: Method) => async (context: unknown) => {
      const attempt = peek(context, "attempt") ?? ++attempts;
      let own: Promise<unknown> | undefined;
      const work = async () => {
        try {
          return await callback(context);
        } catch (error) {
          throw failure = error;
        }
      };
      // The engine does not tell an attempt that its time is up, so the job has the same limit.
      const limits = { timeout: timeoutOf(context), what: "the attempt" };
      try {
        return await asAttempt(
          name,
          { attempt },
          context,
          () => within(limits, () => own = work()),
        );
      } catch (error) {
        // That limit is only for the record. The engine gets what the callback gives, however late.
        return await (own ?? Promise.reject(error))
          .catch((thrown) => Promise.reject(withoutSecrets(thrown, log)));
      }
    };
    const logged = args.map((arg) => {
      if (typeof arg === "function") return attempting(arg as Method);
      const rollback = peek(arg, "rollback") as Method;
      if (typeof rollback !== "function") return arg;
      return {
        ...arg as object,
        rollback: (context: unknown) =>
          asAttempt(name, { rollback: true }, context, () => rollback(context)),
      };
    });
    try {
      return await step.do(name, ...logged);
    } catch (error) {
      if (!isError(error) || isPause(error)) throw error;
      // The engine's error has only the message of the last attempt's, or says that time ran out.
      if (failure !== undefined) setHidden(error, "cause", failure);
      Reflect.set(error, "step", name);
      throw error;
    }
  }

  return new Proxy(step, {
    get(_, name: string) {
      if (name === "do") return doStep;
      const member = step[name];
      return typeof member === "function" ? (...args: unknown[]) => step[name](...args) : member;
    },
  });
}
