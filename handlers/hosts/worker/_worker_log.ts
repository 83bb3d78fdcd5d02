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
import { flushConsole, insideOf, LOGGER_RULES, THRESHOLD } from "../../../log/internal.ts";
import { log } from "../../../log/log.ts";
import type { LoggerOptions } from "../../../log/options.ts";
import type { Handler, Logger } from "../../../log/types.ts";
import { variable } from "../../_environment.ts";
import { withRestyle } from "../../_restyle.ts";
import { consoleHandler } from "../../bridges/console_handler.ts";
import { SERVING_RULES } from "../../requests/_served.ts";
import type { JobOptions } from "../../requests/job.ts";
import type { WrapFetchOptions } from "../../requests/options.ts";
import { handlerFor, problemsOfLevel, sharedRules } from "../_default_log.ts";
import { flushingLateRecords, watchRejections } from "./_late_work.ts";
import type { WrapWorkerOptions } from "./options.ts";

type GivenOptions = WrapWorkerOptions | ((env: never) => WrapWorkerOptions);

/** What one `wrapWorker` logs to. */
export class WorkerLog {
  /** That of the last `wrapWorker`. A Durable Object's event may come first, and must set it up too. */
  static latest: WorkerLog | undefined;
  /** The one whose options the default `log` has. */
  static #inCharge: WorkerLog | undefined;

  /** How many of its events are running. */
  running = 0;
  readonly #given: GivenOptions;
  #settings: { logging: LoggerOptions; serving: WrapFetchOptions } | undefined;
  /** For an event that comes while the default `log` is busy with another `wrapWorker`'s. */
  #own: Logger | undefined;
  /** The `env` of the last event. Cloudflare may give a running Worker new bindings. */
  #env: unknown;

  constructor(given: GivenOptions) {
    if (typeof given !== "function") checkOptions(given);
    this.#given = given;
    // Cloudflare counts a request's processor time against a limit, but not the time of loading. So
    // the code that hides secrets is run once now, by which the engine compiles it.
    const fields = { path: "/a b", API_KEY: "", order: { id: 1 } };
    recordOf({ time: 0, level: "", name: "", message: "a key", fields }, insideOf(log)!.rules);
    compileRedaction({ values: secretsOfVariables([["API_KEY", "made-up=1"]]) }).inText("a");
  }

  /** Called at each event. It gives the options for a request. */
  start(env: unknown): WrapFetchOptions & { logger: Logger } {
    const { logging, serving } = this.#settings ??= this.#settingsFor(env);
    const other = WorkerLog.#inCharge;
    if (other !== this && !other?.running) {
      const others = Object.keys((other && other.#settings?.logging) ?? {});
      configure({ ...Object.fromEntries(others.map((key) => [key, undefined])), ...logging });
      WorkerLog.#inCharge = this;
      watchRejections();
      obeyLevel(log, env);
    }
    if (this.#env !== (this.#env = env)) addKnownValues(secretsOfVariables(variablesIn(env)));
    if (WorkerLog.#inCharge === this) return { ...serving, logger: log };
    if (!this.#own) obeyLevel(this.#own = createLogger(logging), env);
    return { ...serving, logger: this.#own };
  }

  /** The same for a job, which has fewer options. */
  startJob(env: unknown): JobOptions {
    const { hold, maxHeld, slowAfter, logger } = this.start(env);
    return { hold, maxHeld, slowAfter, logger };
  }

  #settingsFor(env: unknown): { logging: LoggerOptions; serving: WrapFetchOptions } {
    const given = this.#given;
    const options = typeof given === "function" ? checkOptions(given(env as never)) : given;
    const { level, ...others } = options;
    const standard = withRestyle(consoleHandler(), (make) => make({ format: "json" }));
    const flush = () => Promise.all([log.flush(), this.#own?.flush()]);
    return {
      logging: {
        ...optionsUnder(LOGGER_RULES, others),
        ...typeof level === "string" && { level },
        handler: handlerFor(
          others,
          standard,
          (all) => mayHold(all) ? flushingLateRecords(all, flush) : all,
        ),
      },
      serving: {
        ...optionsUnder(SERVING_RULES, others),
        ...typeof level === "function" && { level },
      },
    };
  }
}

/** A Worker's console keeps nothing back. */
function mayHold({ flush }: Handler): boolean {
  return flush !== undefined && flush !== flushConsole;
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
