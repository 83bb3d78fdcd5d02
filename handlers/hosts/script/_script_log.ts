// Where a script's records go, and at which level.
import { KitError } from "../../../errors/kit_error.ts";
import { snapshot } from "../../../internal/record/record_of.ts";
import { headlineOf } from "../../../internal/values/display.ts";
import { insideOf, isAtLeast, THRESHOLDS, writingAll } from "../../../log/internal.ts";
import { log } from "../../../log/log.ts";
import type { Handler, LogRecord, Threshold } from "../../../log/types.ts";
import { variable, wantsColor } from "../../_environment.ts";
import {
  configureForProcess,
  environmentOf,
  handlerFor,
  problemsOfLevel,
  RecordCount,
} from "../_default_log.ts";
import type { Host, StandardStream } from "../process/_host.ts";
import { Screen, terminal } from "./_screen.ts";
import { toolText } from "./_tool_format.ts";
import type { ScriptOptions } from "./options.ts";

/** The default `log`, set up for a script. */
export class ScriptLog {
  readonly screen: Screen;
  readonly count: RecordCount = new RecordCount(log);
  /** A wrong variable. It is the user's mistake, and is shown like any other invalid input. */
  readonly mistake: KitError | undefined;
  readonly #color: boolean;
  readonly #logged = new WeakSet<object>();

  constructor(host: Host, stdout: StandardStream, options: ScriptOptions) {
    const env = environmentOf(host, options.env);
    const stream = host.stream("stderr");
    const onTerminal = stream.isTTY;
    const screen = this.screen = new Screen(stream, stdout);
    this.#color = wantsColor(env, onTerminal);

    const asked = levelFor(options.verbosity);
    const given = asked ? undefined : variable(env, "LOG_LEVEL");
    const [problem] = problemsOfLevel(given);
    if (problem) this.mistake = new KitError(problem, { category: "validation", stack: false });

    const standard: Handler = writingAll({
      handle: (record) => this.#print(record),
      flush: () => screen.flush(),
    });
    configureForProcess(host, env, {
      ...options,
      ...asked && { level: asked, levels: undefined },
      ...given && !problem && { levels: given },
      handler: handlerFor(options, standard, (all) => this.count.around(all)),
    });
    insideOf(log)!.noteErrorsIn({ noteLogged: (error) => this.#logged.add(error) });
    // A CI system may give a terminal, but its log keeps every frame.
    const isWatched = variable(env, "TERM") !== "dumb" &&
      /^(0|false|)$/i.test(variable(env, "CI") ?? "");
    const hasBars = onTerminal && !options.handler && isWatched;
    terminal.screen = hasBars ? screen : undefined;
  }

  /** Logs a failure, unless it has a record already. It is shown even if the log is silent or closed. */
  fail(error: Error): void {
    const inside = insideOf(log)!;
    if (this.#logged.has(error)) return;
    const { written } = log;
    if (inside.handler) log.fatal(error);
    if (log.written > written) return;
    const data = snapshot(error, inside.rules);
    try {
      this.#print({ level: "fatal", name: "", message: headlineOf(data), fields: { error: data } });
    } catch (failure) {
      inside.report(failure);
    }
  }

  #print(record: Omit<LogRecord, "time">): void {
    const isVerbose = isAtLeast("verbose", log.level);
    this.screen.print(toolText(record, { color: this.#color, isVerbose }));
  }
}

function levelFor(verbosity: ScriptOptions["verbosity"]): Threshold | undefined {
  if (typeof verbosity !== "number") return verbosity;
  if (verbosity === 0) return undefined;
  return THRESHOLDS[Math.max(0, THRESHOLDS.indexOf("info") - Math.max(-2, verbosity))];
}
