// What requests, hosts and bridges may know of a logger, and do to it, beyond its public methods.
import { announce, registry } from "../internal/globals/registry.ts";
import { isObject } from "../internal/options.ts";
import type { Rules } from "../internal/record/rules.ts";
import { forExit } from "../internal/secrets/exits.ts";
import type { Redaction } from "../internal/secrets/redaction.ts";
import { put } from "../internal/values/markers.ts";
import { peek } from "../internal/values/peek.ts";
import { isPlain } from "../internal/values/resolve.ts";
import { merge, toFields } from "./_arguments.ts";
import { type Family, newOrigin, type Origin } from "./_family.ts";
import { LevelControl } from "./_levels.ts";
import { KitLogger } from "./_logger.ts";
import type { Hold, LoggedErrors } from "./_request_hooks.ts";
import { write } from "./_write.ts";
import type { LoggerOptions, ScopeStorage } from "./options.ts";
import type { Fields, Handler, Level, Logger } from "./types.ts";

/** Undefined for a logger that another copy of the kit, or a user, has made. */
export function insideOf(logger: Logger): Inside | undefined {
  const origin = KitLogger.originOf(logger);
  return origin && new Inside(origin);
}

/** What a logger hides. One that another copy of the kit has made is taken to hide the usual. */
export function redactionOf(logger: Logger): Redaction {
  return KitLogger.originOf(logger)?.family.rules.redaction ?? forExit();
}

export class Inside {
  readonly #origin: Origin;

  constructor(origin: Origin) {
    this.#origin = origin;
  }

  get rules(): Rules {
    return this.#origin.family.rules;
  }

  /** The fields that `with` has given it, and the keys that `group` has. */
  get bound(): Fields | undefined {
    return this.#origin.bound;
  }

  get groups(): readonly string[] {
    return this.#origin.groups;
  }

  /** The logger that it descends from. */
  get root(): Logger {
    return this.#origin.family.root!;
  }

  /** Undefined once the logger is closed. */
  get handler(): Handler | undefined {
    const { closed, handler } = this.#origin.family;
    return closed ? undefined : handler;
  }

  /** Where its scopes are kept, if they outlast an `await`. */
  get context(): ScopeStorage | undefined {
    return this.#origin.family.context;
  }

  /** What takes the records that are below its level, if anything does. */
  get hold(): Hold | undefined {
    return this.#origin.levels.hold;
  }

  holdWith(hold: Hold): void {
    const { family, levels } = this.#origin;
    levels.holdWith(hold, () => family.storage.getStore());
    if (family.isDefault && !registry().settings.has("holds")) announce("holds", true);
  }

  /** Tells its `onError`. */
  report(error: unknown): void {
    this.#origin.family.reporter.report(error);
  }

  /** Writes a record, with none of what a level's method does besides, such as calling `onFatal`. */
  write(level: Level, message: string, fields?: Fields): void {
    write(this.#origin, level, message, fields);
  }

  /** Has `close` wait for something last, which must never reject. */
  afterClose(wait: (() => Promise<void>) | undefined): void {
    this.#origin.family.afterClose = wait;
  }

  /** Notes the errors that it logs outside any request or job. */
  noteErrorsIn(logged: LoggedErrors): void {
    this.#origin.family.logged = logged;
  }
}

// A child logger with some settings of its own, as an app's config gives them.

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

/** `logger.with(fields)`, but an object adds to the one that is bound under its key, at any depth. */
export function withMerged(logger: Logger, fields: object): Logger {
  const origin = KitLogger.originOf(logger);
  if (!origin) return logger.with(fields);
  const bound = origin.groups.reduce<unknown>(peek, origin.bound);
  return logger.with(added(bound, toFields(fields, origin.family.rules)));
}

/** `later`, with each of its objects on top of `earlier`'s. That is a record's data, so it has an end. */
function added(earlier: unknown, later: Fields | undefined): Fields {
  const fields = merge(undefined, later);
  for (const [key, value] of Object.entries(fields)) {
    const old = peek(earlier, key);
    if (isLiteral(old) && isLiteral(value)) put(fields, key, merge(old, added(old, value)));
  }
  return fields;
}

function isLiteral(value: unknown): value is Fields {
  try {
    return isObject(value) && isPlain(value);
  } catch {
    return false; // a revoked proxy
  }
}
