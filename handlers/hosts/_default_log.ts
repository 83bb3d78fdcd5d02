// Giving the default `log` to a process: what `setup` and `runScript` both do.
import { DURATION } from "../../errors/internal.ts";
import { arrayOf, either, OBJECT, optionsUnder, type Rule } from "../../internal/options.ts";
import { JSON_SHORTCUT } from "../../internal/record/record_of.ts";
import { peek } from "../../internal/values/peek.ts";
import { configure } from "../../log/configure.ts";
import { insideOf, LOGGER_RULES, parseLevels } from "../../log/internal.ts";
import { log } from "../../log/log.ts";
import type { LoggerOptions, ScopeStorage } from "../../log/options.ts";
import type { Handler, Logger } from "../../log/types.ts";
import { watchSecrets } from "../_environment.ts";
import { restyleOf, withRestyle } from "../_restyle.ts";
import { wrapper } from "../wrappers/_wrap.ts";
import { fanout } from "../wrappers/fanout.ts";
import type { SetupOptions } from "./options.ts";
import type { Host } from "./process/_host.ts";

/** The rules for the options that both functions take. */
export function sharedRules(): Record<string, Rule> {
  return {
    ...LOGGER_RULES,
    also: either(LOGGER_RULES.handler, arrayOf(LOGGER_RULES.handler)),
    env: OBJECT,
    flushTimeout: DURATION,
  };
}

/** What is wrong with the value of `LOG_LEVEL`. */
export function problemsOfLevel(level = ""): string[] {
  const problems: string[] = [];
  parseLevels(level, problems);
  return problems.map((text) => `in LOG_LEVEL, ${text}`);
}

/** The variables to obey. Reading them never makes Deno ask for permission. */
export function environmentOf(host: Host, given: unknown): unknown {
  return given === undefined || given === peek(host.runtime, "env") ? host.env : given;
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

/** Configures the default `log`, with scopes that outlast an `await` and the secrets of `env`. */
export function configureForProcess(host: Host, env: unknown, options: LoggerOptions): void {
  // An earlier call's storage is kept, so that a second one ends no scope.
  const context = options.context ?? insideOf(log)!.context ?? scopeStorage(host);
  configure({ ...optionsUnder(LOGGER_RULES, options), context });
  watchSecrets(env);
}

/** An `AsyncLocalStorage`, which is loaded for the first scope. */
function scopeStorage(host: Host): ScopeStorage | undefined {
  if (host.node && !host.node.getBuiltinModule) return undefined;
  let storage: ScopeStorage | undefined;
  return {
    getStore: () => storage?.getStore(),
    run: (store, work) =>
      (storage ??= new (host.builtIn("node:async_hooks")!.AsyncLocalStorage)()).run(store, work),
  };
}

/** Tells whether there are new records. `log.written` misses those from another copy of the kit. */
export class RecordCount {
  readonly #log: Logger;
  #handled = 0;
  #known: number | undefined;

  constructor(log: Logger) {
    this.#log = log;
  }

  /** The same handler, counted. */
  around(handler: Handler): Handler {
    // A bare `jsonHandler` holds nothing back for a flush, and would lose its shortcut.
    if (JSON_SHORTCUT in handler.handle) return handler;
    return wrapper([handler], {
      handle: (record) => (this.#handled++, handler.handle(record)),
      dropped: () => 0,
    });
  }

  /** Whether any record has come since the last call. The first call cannot know, and says yes. */
  hasNews(): boolean {
    return this.#known !== (this.#known = this.#log.written + this.#handled);
  }
}
