// The default logger of this copy of the kit. It follows the settings that any copy announces.
import { ambient } from "../internal/globals/ambient.ts";
import { type Member, registry } from "../internal/globals/registry.ts";
import { merge } from "./_arguments.ts";
import { joinNames, newOrigin, type Origin } from "./_family.ts";
import { bind } from "./_fields.ts";
import { KitLogger } from "./_logger.ts";
import { settingsOf } from "./_settings.ts";
import { createLogger } from "./create_logger.ts";
import type { LoggerOptions, ScopeStorage } from "./options.ts";
import type { Fields, Logger, Middleware, Threshold } from "./types.ts";

/** The setting `options`: all that `configure` has been given, and where scopes are kept. */
export interface Configured {
  options: LoggerOptions;
  storage: ScopeStorage;
}

export function createDefault(): Logger {
  const log = createLogger();
  const origin = KitLogger.originOf(log)!;
  const { family, levels } = origin;
  family.isDefault = true;

  const follow: Member = (setting, value) => {
    if (setting === "options") {
      const { options, storage } = value as Configured;
      if (options.handler !== family.handler && options.handler) family.closed = undefined;
      Object.assign(family, settingsOf(options), {
        storage,
        prefix: options.name ?? "",
      });
      const fields = bind(options.fields, family.rules);
      family.rebase = family.prefix || Object.keys(fields).length > 0 ? rebaser(fields) : undefined;
    } else if (setting === "level") levels.set(value as Threshold);
    else if (setting === "levels") levels.setAll(value as string, family.prefix);
    else if (setting === "holds") levels.holdWith(undefined, () => family.storage.getStore());
    else if (setting === "middleware") {
      origin.middleware = value as Middleware[];
      family.hasMiddleware = true;
    }
  };
  registry().members.add(follow);
  for (const [setting, value] of registry().settings) follow(setting, value);
  return ambient.log = log;
}

/** No logger keeps a list of its children, so each gets the name and the fields when it next logs. */
function rebaser(fields: Fields): (origin: Origin) => Origin {
  return function rebase(parent) {
    if (parent.rebased?.by === rebase) return parent.rebased.origin;
    const { family, name, levels, bound, groups } = parent;
    const whole = joinNames(family.prefix, name);
    const origin = newOrigin(family, whole, levels, merge(fields, bound), groups, parent);
    parent.rebased = { by: rebase, origin };
    return origin;
  };
}
