import { BOOLEAN, check, either, oneOf, problemsOf, refuse } from "../../internal/options.ts";
import { writeToConsole } from "../../log/internal.ts";
import { log } from "../../log/log.ts";
import type { Logger } from "../../log/types.ts";
import { variable, wantsColor } from "../_environment.ts";
import { FORMAT } from "../_logger_settings.ts";
import { isTracedByDeno } from "../_open_telemetry.ts";
import { loggerOptions } from "../logger_options.ts";
import { otlp } from "../shippers/_known_shippers.ts";
import { OUTPUT } from "../sinks/_output.ts";
import type { Sink } from "../sinks/sink.ts";
import {
  configureForProcess,
  environmentOf,
  handlerFor,
  problemsOfLevel,
  RecordCount,
  sharedRules,
} from "./_default_log.ts";
import type { DenoRuntime, Process, SetupOptions } from "./options.ts";
import { BatchOutput } from "./process/_batch_output.ts";
import type { Host, StandardStream } from "./process/_host.ts";
import { hostOf, RUNTIME } from "./process/_life.ts";
import { StandardOutput } from "./process/_standard_output.ts";
import { addHooks } from "./process/_setup_hooks.ts";

const STREAM = /* @__PURE__ */ oneOf(["stdout", "stderr"]);

/**
 * Sets up the default `log` for a whole process on Deno, Node or Bun, and returns it. Pass `process`,
 * or `Deno`, which starts sooner.
 *
 * Records go to standard output at once: pretty on a terminal, and as JSON lines otherwise. It obeys
 * `LOG_LEVEL`, `LOG_FORMAT`, `LOG_STREAM`, `NO_COLOR` and `FORCE_COLOR`, and hides the values of
 * variables that have sensitive names. Scopes outlast an `await`. A crash is logged, and the handlers
 * are flushed when the process crashes, gets SIGTERM or SIGINT, or runs out of work. A crash
 * ends the process only if it would have without `setup`. It never makes Deno ask for a permission,
 * and does without what it may not read.
 *
 * In the variables that it obeys, letter case and outer spaces do not matter, and an empty value
 * counts as unset. Calling `setup` again replaces its listeners for crashes, signals and the exit,
 * even if another copy of the kit added them.
 *
 * If a host such as pm2 has replaced `process.stdout.write`, each line goes to that function. Whether
 * a line then survives `process.exit()` is up to the host.
 *
 * Under `OTEL_DENO=true`, each line goes through the console, so that Deno exports it with its
 * severity. Warnings and errors are then on standard error. If you name a `stream`, all lines stay
 * there, and have the severity of `console.log` or `console.warn`. With an `otlpHandler` in `also`,
 * exporting is left to that.
 *
 * @example
 * ```ts
 * import process from "node:process";
 * import { setup } from "@scope/kit";
 *
 * const log = setup(process, { name: "shop" });
 * log.info("ready", { port: 8000 });
 * ```
 *
 * @throws {TypeError} If options or variables are wrong. The message lists every problem.
 */
export function setup(runtime: Process | DenoRuntime, options: SetupOptions = {}): Logger {
  check("set up logging", "the first argument", RUNTIME, runtime);
  const host = hostOf(runtime);
  const env = environmentOf(host, options?.env);
  const level = variable(env, "LOG_LEVEL");
  const [givenFormat, givenStream] = ["LOG_FORMAT", "LOG_STREAM"].map((name) =>
    variable(env, name)?.toLowerCase()
  );
  refuse("set up logging", [
    ...problemsOf(options, {
      ...sharedRules(),
      format: FORMAT,
      stream: STREAM,
      batch: BOOLEAN,
      crashes: either(BOOLEAN, oneOf(["exit"])),
      signals: BOOLEAN,
      beforeExit: BOOLEAN,
    }),
    ...problemsOfLevel(level),
    ...problemsOf({ LOG_FORMAT: givenFormat, LOG_STREAM: givenStream }, {
      LOG_FORMAT: FORMAT,
      LOG_STREAM: STREAM,
    }),
  ]);

  const stream = (givenStream ?? options.stream ?? "stdout") as "stdout" | "stderr";
  const direct = host.stream(stream);
  const onTerminal = direct.isTTY;
  // Deno's own OpenTelemetry exports only what goes through the console.
  const { sink, output } = isTracedByDeno() && !(options.also && otlp.isMade)
    ? { sink: givenStream ?? options.stream ? consoleSink(stream) : undefined, output: undefined }
    : standardSink(host, direct, options);
  const format = givenFormat ?? options.format ?? (onTerminal ? "pretty" : "json");
  const { handler: standard, ...levels } = loggerOptions({
    level,
    format,
    color: wantsColor(env, onTerminal),
    ...format === "pino" && { pid: host.pid, hostname: host.hostname() },
  }, sink);
  const isPlain = output !== undefined && !options.handler &&
    [options.also ?? []].flat().length === 0;
  const count = new RecordCount(log);
  const handler = handlerFor(options, standard!, (all) => isPlain ? all : count.around(all));

  configureForProcess(host, env, { ...options, ...levels, handler });
  addHooks(host, log, options, { output, isPlain, count });
  return log;
}

function standardSink(
  host: Host,
  stream: StandardStream,
  { batch }: SetupOptions,
): { sink: Sink; output?: StandardOutput } {
  // Another thread is ended without a word, and would lose the lines that wait.
  const output = new (batch && !host.isThread() ? BatchOutput : StandardOutput)(stream);
  return { sink: Object.assign(stream, { [OUTPUT]: output }), output };
}

/** The console, for lines that must all go to one of its streams. */
function consoleSink(stream: "stdout" | "stderr"): Sink {
  return {
    writeSync(bytes: Uint8Array) {
      writeToConsole(
        new TextDecoder().decode(bytes.subarray(0, -1)),
        stream === "stdout" ? "info" : "warn",
      );
      return bytes.length;
    },
  };
}
