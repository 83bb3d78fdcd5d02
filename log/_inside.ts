// What requests, hosts and bridges may know of a logger, and do to it, beyond its public methods.
import { announce, registry } from "../internal/globals/registry.ts";
import type { Rules } from "../internal/record/rules.ts";
import { NO_REDACTION, type Redaction } from "../internal/secrets/redaction.ts";
import type { Origin } from "./_family.ts";
import type { Hold } from "./_hold.ts";
import type { LoggedErrors } from "./_logged_errors.ts";
import { KitLogger } from "./_logger.ts";
import { write } from "./_write.ts";
import type { ScopeStorage } from "./options.ts";
import type { Fields, Handler, Level, Logger } from "./types.ts";

/** Undefined for a logger that another copy of the kit, or a user, has made. */
export function insideOf(logger: Logger): Inside | undefined {
  const origin = KitLogger.originOf(logger);
  return origin && new Inside(origin);
}

/** What a logger hides. */
export function redactionOf(logger: Logger): Redaction {
  return KitLogger.originOf(logger)?.family.rules.redaction ?? NO_REDACTION;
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
