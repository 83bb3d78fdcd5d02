// Sets up the default logger on a Worker. That must wait for an event, which brings the bindings.
import {
  either,
  FUNCTION,
  isObject,
  optionsUnder,
  problemsOf,
  refuse,
} from "../../../internal/options.ts";
import { recordOf } from "../../../internal/record/record_of.ts";
import { compileRedaction } from "../../../internal/secrets/compile.ts";
import { addKnownValues, secretsOfVariables } from "../../../internal/secrets/shared.ts";
import { isPlain } from "../../../internal/values/resolve.ts";
import { configure } from "../../../log/configure.ts";
import { createLogger } from "../../../log/create_logger.ts";
import { CONSOLE, flushConsole, insideOf, LOGGER_RULES, THRESHOLD } from "../../../log/internal.ts";
import { log } from "../../../log/log.ts";
import type { LoggerOptions } from "../../../log/options.ts";
import type { Handler, Logger } from "../../../log/types.ts";
import { variable } from "../../_environment.ts";
import { withRestyle } from "../../_restyle.ts";
import { SERVING_RULES } from "../../requests/_served.ts";
import type { JobOptions } from "../../requests/job.ts";
import type { WrapFetchOptions } from "../../requests/options.ts";
import { handlerFor, problemsOfLevel, sharedRules } from "../_default_log.ts";
import { workerConsole } from "./_console.ts";
import { flushingByEvent, watchUncaught } from "./_late_work.ts";
import { findStorage, newStorage } from "./_storage.ts";
import type { WrapWorkerOptions } from "./options.ts";

type GivenOptions = WrapWorkerOptions | ((env: never) => WrapWorkerOptions);

interface Settings {
  logging: LoggerOptions;
  serving: WrapFetchOptions;
  also: WrapWorkerOptions["also"];
}

/** What one `wrapWorker` logs to. */
export class WorkerLog {
  /** That of the last `wrapWorker`. A Durable Object's event may come first, and must set it up too. */
  static latest: WorkerLog | undefined;
  /** The one whose options the default `log` has. */
  static #inCharge: WorkerLog | undefined;

  /** How many of its events are running. */
  #running = 0;
  readonly #given: GivenOptions;
  #settings: Settings | undefined;
  /** For an event that comes while the default `log` is busy with another `wrapWorker`'s. */
  #own: Logger | undefined;
  /** The `env` of the last event. Cloudflare may give a running Worker new bindings. */
  #env: unknown;

  constructor(given: GivenOptions) {
    if (typeof given !== "function") checkOptions(given);
    this.#given = given;
    findStorage();
    // Cloudflare counts a request's processor time against a limit, but not the time of loading. So
    // the code that hides secrets is run once now, by which the engine compiles it.
    const fields = { path: "/a b", API_KEY: "", order: { id: 1 } };
    recordOf({ time: 0, level: "", name: "", message: "a key", fields }, insideOf(log)!.rules);
    compileRedaction({ values: secretsOfVariables([["API_KEY", "made-up=1"]]) }).inText("a");
  }

  /** Runs one of its events. */
  async during<T>(work: () => Promise<T>): Promise<T> {
    this.#running++;
    try {
      return await work();
    } finally {
      this.#running--;
    }
  }

  /** Called at each event. It gives the options for a request. */
  start(env: unknown): WrapFetchOptions & { logger: Logger } {
    const { logging, serving } = this.#settings ??= this.#settingsFor(env);
    const other = WorkerLog.#inCharge;
    if (other !== this && !(other && other.#running)) {
      const others = Object.keys((other && other.#settings?.logging) ?? {});
      const unset = Object.fromEntries(others.map((key) => [key, undefined]));
      const context = logging.context ?? insideOf(log)!.context ?? newStorage();
      configure({
        ...unset,
        ...logging,
        context,
        handler: this.#handlerBeside(configuredHandler()),
      });
      WorkerLog.#inCharge = this;
      watchUncaught();
      obeyLevel(log, env);
    }
    if (this.#env !== (this.#env = env)) addKnownValues(secretsOfVariables(variablesIn(env)));
    if (WorkerLog.#inCharge === this) return { ...serving, logger: log };
    if (!this.#own) {
      const [context, handler] = [insideOf(log)!.context, this.#handlerBeside(configuredHandler())];
      obeyLevel(this.#own = createLogger({ context, ...logging, handler }), env);
    }
    return { ...serving, logger: this.#own };
  }

  /** The same for a job, which has fewer options. */
  startJob(env: unknown): JobOptions {
    const { hold, maxHeld, slowAfter, logger } = this.start(env);
    return { hold, maxHeld, slowAfter, logger };
  }

  #settingsFor(env: unknown): Settings {
    const given = this.#given;
    const options = typeof given === "function" ? checkOptions(given(env as never)) : given;
    const { level, ...others } = options;
    return {
      also: others.also,
      logging: { ...optionsUnder(LOGGER_RULES, others), ...typeof level === "string" && { level } },
      serving: {
        ...optionsUnder(SERVING_RULES, others),
        ...typeof level === "function" && { level },
      },
    };
  }

  /** @param configured It takes the console's place, and stands beside the option `handler`. */
  #handlerBeside(configured: Handler | undefined): Handler {
    const { logging: { handler }, also = [] } = this.#settings!;
    const standard = configured ??
      withRestyle(workerConsole(), (make) => make({ format: "json" }));
    const others = [also, handler && configured && configured !== handler ? configured : []].flat();
    const flush = () => Promise.all([log.flush(), this.#own?.flush()]);
    const made = handlerFor(
      { handler, also: others },
      standard,
      // A Worker's console keeps nothing back.
      (all) => all.flush && all.flush !== flushConsole ? flushingByEvent(all, flush) : all,
    );
    if (made !== configured) chosen.set(made, configured);
    return made;
  }
}

/** The handlers that a `WorkerLog` has given the default `log`, each with the one that it had before. */
const chosen = /* @__PURE__ */ new WeakMap<Handler, Handler | undefined>();

/** The handler that the program, or its test, has given to `configure`. */
function configuredHandler(): Handler | undefined {
  const { handler } = insideOf(log)!;
  if (handler === undefined || handler === CONSOLE) return undefined;
  return chosen.has(handler) ? chosen.get(handler) : handler;
}

function checkOptions(options: WrapWorkerOptions): WrapWorkerOptions {
  const { logger: _, ...serving } = SERVING_RULES;
  const problems = problemsOf(options, {
    ...LOGGER_RULES,
    ...serving,
    level: either(THRESHOLD, FUNCTION),
    also: sharedRules().also,
  });
  // A promise has no keys, and would pass for no options.
  if (isObject(options) && "then" in options) problems.push("options must not be a promise");
  refuse("wrap Worker", problems);
  return options;
}

/** A wrong level is only reported. A Worker has no start to refuse, and would fail every request. */
function obeyLevel(logger: Logger, env: unknown): void {
  const spec = variable(env, "LOG_LEVEL");
  if (spec === undefined) return;
  const problems = problemsOfLevel(spec);
  if (problems.length === 0) return logger.setLevels(spec);
  insideOf(logger)!.report(new TypeError(`Cannot set the level: ${problems.join("; ")}`));
}

/** Deeper than anyone nests a variable. It ends the search if a test's `env` refers to itself. */
const MAX_DEPTH = 6;

/**
 * A Worker's variables, as names and values. A variable may be JSON, and then the keys inside it
 * count too. Other bindings, such as a database, are not looked into.
 */
function variablesIn(bindings: unknown, depth = 0): [string, unknown][] {
  if (!isObject(bindings) || depth > MAX_DEPTH) return [];
  return Object.entries(bindings).flatMap(([name, value]) =>
    [value].flat().flatMap((item): [string, unknown][] =>
      isObject(item) && isPlain(item) ? variablesIn(item, depth + 1) : [[name, item]]
    )
  );
}
