import { DURATION } from "../../../errors/internal.ts";
import { either, FUNCTION, problem, problemsOf, refuse } from "../../../internal/options.ts";
import { THRESHOLD } from "../../../log/internal.ts";
import { sharedRules } from "../_default_log.ts";
import type { DenoRuntime, Process } from "../options.ts";
import { hostOf, RUNTIME } from "../process/_life.ts";
import { Script } from "./_script.ts";
import type { ScriptContext, ScriptOptions } from "./options.ts";

/**
 * Runs a command-line script's work on Deno, Node or Bun. Pass `process`, or `Deno`, which starts
 * sooner. Standard output is left for data, and the
 * default `log` writes lines for people to standard error, whatever `LOG_FORMAT` says. It never makes Deno ask for a permission. The secrets of
 * the environment are hidden if it can be listed, which on Deno takes `--allow-env` with no names.
 *
 * A failure, even one that nobody awaits, is shown as `error:` with its causes and `help:`. It has
 * a stack only if it is a bug, or the level is `verbose` or below. The handlers are then flushed,
 * and the process exits: with 2 for invalid input, 130 after Ctrl-C, 143 after SIGTERM, 141 if the
 * reader of standard output has left, and otherwise with 1.
 *
 * After a success the handlers are flushed and the promise resolves. The process ends when it has
 * no more work, with `process.exitCode` if the script has set that. What `work` returns is ignored.
 *
 * @example
 * ```ts
 * import { runScript } from "@scope/kit/script";
 *
 * await runScript(Deno, async ({ log, signal }) => {
 *   const response = await fetch("data:,hello", { signal });
 *   log.info("fetched", { status: response.status }); // fetched status=200
 *   console.log(await response.text());
 * });
 * ```
 *
 * @throws {TypeError} If arguments or options are wrong. The message lists every problem.
 */
export function runScript(
  runtime: Process | DenoRuntime,
  work: (context: ScriptContext) => unknown,
  options: ScriptOptions = {},
): Promise<void> {
  refuse("run the script", [
    ...RUNTIME.test(runtime) ? [] : [problem("the first argument", RUNTIME, runtime)],
    ...FUNCTION.test(work) ? [] : [problem("the second argument", FUNCTION, work)],
    ...problemsOf(options, {
      ...sharedRules(),
      verbosity: either({ expected: "an integer", test: Number.isInteger }, THRESHOLD),
      exitCode: FUNCTION,
      stopTimeout: DURATION,
    }),
  ]);
  return new Script(hostOf(runtime), options).run(work);
}
