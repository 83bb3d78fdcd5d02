// The state behind loggers.
import { registry } from "../internal/globals/registry.ts";
import type { Reporter } from "../internal/record/reporter.ts";
import type { Rules } from "../internal/record/rules.ts";
import type { LevelControl } from "./_levels.ts";
import { type Hiding, rulesOf } from "./_redaction.ts";
import type { LoggedErrors } from "./_request_hooks.ts";
import type { LoggerOptions, ScopeStorage } from "./options.ts";
import type { Fields, Handler, Logger, Middleware } from "./types.ts";

/** What the options decide. */
export interface Settings
  extends Hiding, Pick<LoggerOptions, "context" | "extract" | "source" | "now" | "onFatal"> {
  handler: Handler;
  storage: ScopeStorage;
  reporter: Reporter;
  /** The rules, once they have been asked for, and the program's secrets at that time. */
  compiled: { rules: Rules; secrets: unknown } | undefined;
}

/** What a logger shares with all its descendants. */
export type Family = Settings & FamilyState;

export class FamilyState {
  root: Logger | undefined = undefined;
  /** Whether the root is the default `log`, whose settings other copies of the kit follow. */
  isDefault = false;
  closed: Promise<void> | undefined = undefined;
  /** From `setup`: what `close` waits for last. It never rejects. */
  afterClose: (() => Promise<void>) | undefined = undefined;
  written = 0;
  /** From `runScript`: what is told of the errors that are logged outside any request or job. */
  logged: LoggedErrors | undefined = undefined;
  /** Whether any of them ever had one. If not, no record needs to look. */
  hasMiddleware = false;
  /** From `configure`: a name before each logger's own, and what applies it and the new fields, if any. */
  prefix = "";
  rebase: ((origin: Origin) => Origin) | undefined = undefined;

  /** They are made again when the program learns of a secret, so a logger may be older than `setup`. */
  get rules(): Rules {
    const family = this as unknown as Family;
    const { secrets } = registry();
    const { compiled } = family;
    if (compiled !== undefined && compiled.secrets === secrets) return compiled.rules;
    return (family.compiled = { rules: rulesOf(family), secrets }).rules;
  }
}

/** What one logger adds to its records. */
export interface Origin {
  readonly family: Family;
  readonly name: string;
  readonly levels: LevelControl;
  readonly bound: Fields | undefined;
  readonly groups: readonly string[];
  readonly parent: Origin | undefined;
  middleware: readonly Middleware[] | undefined;
  /** What the handler has made of `bound`. */
  kept: unknown;
  /** The same logger with the name and fields from `configure`, and the `rebase` that made it. */
  rebased: { by: Family["rebase"]; origin: Origin } | undefined;
}

/** The origin of a logger that has no middleware yet, and has written nothing. */
export function newOrigin(
  family: Family,
  name: string,
  levels: LevelControl,
  bound: Fields | undefined,
  groups: readonly string[],
  parent: Origin | undefined,
): Origin {
  return {
    family,
    name,
    levels,
    bound,
    groups,
    parent,
    middleware: undefined,
    kept: undefined,
    rebased: undefined,
  };
}

export function joinNames(parent: string, child: string): string {
  return parent && child ? `${parent}/${child}` : parent || child;
}
