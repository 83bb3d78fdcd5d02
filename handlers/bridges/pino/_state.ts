import type { Rules } from "../../../internal/record/rules.ts";
import { insideOf } from "../../../log/internal.ts";
import { log as defaultLog } from "../../../log/log.ts";
import type { Fields, Logger } from "../../../log/types.ts";

export type Serializers = Record<string, (value: unknown) => unknown>;
export type Formatter = (fields: Fields) => unknown;

/** Hides the values at some paths, in data that the kit has copied. */
export type Redact = (data: Fields) => void;

/** What `child`'s options have set. A child without options shares its parent's. */
export interface Settings {
  readonly serializers: Serializers;
  readonly prefix: string;
  /** Its own and its ancestors'. */
  readonly redacts: readonly Redact[];
  /** pino's `formatters.log`. */
  readonly format: Formatter | undefined;
  readonly customLevels: Readonly<Record<string, number>> | undefined;
}

/** One logger or child. */
export interface State {
  readonly parent: State | undefined;
  readonly settings: Settings;
  /** The kit's logger that has the level. */
  readonly base: Logger;
  /** The one that writes: `base`, or its child with the fields of `setBindings`. */
  logger: Logger;
  /** The fields of `setBindings`, as they are written. */
  added: Fields | undefined;
  /** All its bindings, as they were given. */
  bound: Fields;
  /** The level that was set on this very logger, by pino's name for it. */
  level: string | undefined;
  onChild: ((child: object) => void) | undefined;
}

export function pinoStateOf(
  logger: Logger,
  bound: Fields,
  settings: Settings,
  parent?: State,
): State {
  return {
    parent,
    settings,
    base: logger,
    logger,
    added: undefined,
    bound,
    level: undefined,
    onChild: parent?.onChild,
  };
}

export function pinoRulesOf(logger: Logger): Rules {
  return (insideOf(logger) ?? insideOf(defaultLog)!).rules;
}
