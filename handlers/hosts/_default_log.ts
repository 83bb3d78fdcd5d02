// Giving the default `log` to a process: what `setup` and `runScript` both do.
import { DURATION } from "../../errors/internal.ts";
import {
  arrayOf,
  either,
  OBJECT,
  optionsUnder,
  problem,
  type Rule,
  withMethods,
} from "../../internal/options/rules.ts";
import { configure } from "../../log/configure.ts";
import { LOGGER_RULES, parseLevels } from "../../log/internal.ts";
import type { LoggerOptions, ScopeStorage } from "../../log/options.ts";
import type { Handler } from "../../log/types.ts";
import { watchSecrets } from "../_environment.ts";
import { restyleOf, withRestyle } from "../_restyle.ts";
import { fanout } from "../wrappers/fanout.ts";
import { readableEnv } from "./_permissions.ts";
import { builtIn, type Host } from "./_runtime.ts";
import type { SetupOptions } from "./options.ts";

const PROCESS = /* @__PURE__ */ withMethods("prependListener", "kill", "exit");

/** The rules for the options that both functions take. */
export function sharedRules(): Record<string, Rule> {
  return {
    ...LOGGER_RULES,
    also: either(LOGGER_RULES.handler, arrayOf(LOGGER_RULES.handler)),
    env: OBJECT,
    flushTimeout: DURATION,
  };
}

export function problemsOfHost(host: unknown): string[] {
  return PROCESS.test(host)
    ? []
    : [problem("the first argument", { expected: "the process", test: PROCESS.test }, host)];
}

/** What is wrong with the value of `LOG_LEVEL`. */
export function problemsOfLevel(level = ""): string[] {
  const problems: string[] = [];
  parseLevels(level, problems);
  return problems.map((text) => `in LOG_LEVEL, ${text}`);
}

/** The variables to obey. Reading them never makes Deno ask for permission. */
export function environmentOf(host: Host, given: unknown): unknown {
  return given === undefined || given === host?.env ? readableEnv(host) : given;
}

/**
 * The standard handler or the one that replaces it, with those of `also` beside it.
 *
 * @param around Puts the host's own wrapper in front of them.
 */
export function handlerFor(
  options: SetupOptions,
  standard: Handler,
  around: (handler: Handler) => Handler,
): Handler {
  const handlers = [options.handler ?? standard, options.also ?? []].flat();
  const all = around(handlers.length > 1 ? fanout(handlers) : handlers[0]);
  const restyle = options.handler || all === standard ? undefined : restyleOf(standard);
  return restyle ? withRestyle(all, (make) => handlerFor(options, restyle(make), around)) : all;
}

// Kept from call to call, so that a second one ends no scope.
let storage: ScopeStorage | undefined;

/** Configures the default `log`, with scopes that outlast an `await` and the secrets of `env`. */
export function configureForProcess(host: Host, env: unknown, options: LoggerOptions): void {
  const hooks = builtIn(host, "node:async_hooks");
  configure({
    ...optionsUnder(LOGGER_RULES, options),
    context: options.context ?? (storage ??= hooks && new hooks.AsyncLocalStorage()),
  });
  watchSecrets(env);
}
