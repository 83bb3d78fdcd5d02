// A child logger with some settings of its own, as an app's config gives them.
import { type Family, newOrigin } from "./_family.ts";
import { LevelControl } from "./_levels.ts";
import { KitLogger } from "./_logger.ts";
import type { LoggerOptions } from "./options.ts";
import type { Handler, Logger } from "./types.ts";

/**
 * A child that differs from a logger only in these options. In all else it follows that logger, also
 * through a later `setup`. Its `redact.keys` add to the logger's own.
 *
 * @param restyle Makes its handler from the logger's.
 */
export function variantOf(
  logger: Logger,
  { name, level, levels, redact, ...others }: Omit<LoggerOptions, "handler">,
  restyle?: (handler: Handler) => Handler,
): Logger {
  const parent = KitLogger.originOf(logger);
  if (!parent) return logger;
  const base = parent.family;
  let restyled: { from: Handler; handler: Handler } | undefined;
  const own = {
    ...others,
    ...name !== undefined && { prefix: "" },
    compiled: undefined,
    written: 0,
    get redact() {
      if (!redact) return base.redact;
      const inherited = base.redact || {};
      return { ...inherited, keys: [...inherited.keys ?? [], ...redact.keys ?? []] };
    },
    get handler() {
      const from = base.handler;
      if (restyled?.from !== from) restyled = { from, handler: restyle?.(from) ?? from };
      return restyled.handler;
    },
  };
  // What it does not have is read from the logger's family, which `configure` changes in place.
  const family: Family = Object.create(base, Object.getOwnPropertyDescriptors(own));

  name ??= parent.name;
  // Levels of its own are kept apart, because a list of them would replace that of its relatives.
  const from = level ?? (levels === undefined ? parent.levels : logger.level);
  const control = new LevelControl(name, from);
  if (levels !== undefined) control.setAll(levels, family.prefix);
  return new KitLogger(newOrigin(family, name, control, parent.bound, parent.groups, parent));
}
