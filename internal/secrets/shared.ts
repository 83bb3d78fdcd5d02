// The program's own secrets, which every logger and every exit hides: the values that the kit has
// found in the environment or a config, and what the default logger was told to hide.
import { announce, registry } from "../globals/registry.ts";
import { pathStepsOf } from "../record/paths.ts";
import { type Adjustments, compileRedaction, onlyOwn } from "./compile.ts";
import { SMALL_REDACTION } from "./credentials.ts";
import type { Judge } from "./keys/names.ts";
import { isSafeToHide, isSecretVariable } from "./text/known_values.ts";
import { withPatterns } from "./text/patterns.ts";

/** A logger's option `redact`. */
interface Asked extends Omit<Adjustments, "values"> {
  values?: readonly (string | { reveal(): string })[];
  paths?: readonly string[];
}

function askedOfDefault(): Asked {
  const configured = registry().settings.get("options") as { options: { redact?: Asked | false } };
  return configured?.options.redact || {};
}

function knownValues(): string[] {
  return registry().settings.get("known") as string[] | undefined ?? [];
}

/** What a logger was asked to hide, and the program's own secrets with it. */
export function withShared(own: Asked): Adjustments & { keys: string[]; paths: string[] } {
  const shared = askedOfDefault();
  const both = <T>(some: readonly T[] = [], more: readonly T[] = []) => [
    ...new Set([...some, ...more]),
  ];
  return {
    ...own,
    keys: both(own.keys, shared.keys),
    paths: both(own.paths, shared.paths),
    patterns: both(own.patterns, shared.patterns),
    values: both(both(own.values, shared.values).map(textOf), knownValues()),
  };
}

export function textOf(value: string | { reveal(): string }): string {
  return typeof value === "string" ? value : value?.reveal?.();
}

/** Tells every logger and every exit, in each copy of the kit, that those secrets have changed. */
export function shareSecrets(): void {
  const { keys, values, patterns = [], paths } = withShared({});
  registry().secrets = {
    ...onlyOwn(keys, compileRedaction({ values }).inValues),
    inPatterns: withPatterns(() => undefined, patterns),
    paths: pathStepsOf(paths),
  };
}

/** Has some values hidden from now on, wherever they turn up. */
export function addKnownValues(values: readonly string[]): void {
  const known = new Set(knownValues());
  if (values.every((value) => known.has(value))) return;
  announce("known", [...new Set([...known, ...values])]);
  shareSecrets();
}

/** Judges the name of a variable or a setting. The default logger's `keys` and `allow` count. */
export function settingJudge(): Judge {
  const { keys, allow } = askedOfDefault();
  return compileRedaction({ keys, allow }).judge;
}

/** The secrets of some variables: each value that has a sensitive name, and those inside a value. */
export function secretsOfVariables(variables: Iterable<[string, unknown]>): string[] {
  const judge = settingJudge();
  return [...variables].flatMap(([name, given]) => {
    if (typeof given !== "string") return [];
    const [value, guard] = [given.trim(), judge(name)];
    const isSecret = guard && isSecretVariable(name, value, guard);
    return [...isSecret ? [value] : [], ...secretsInside(value)];
  });
}

/**
 * The credentials in a URL, a connection string or JSON. A driver may quote one by itself, and has
 * decoded it by then.
 */
export function secretsInside(text: string): string[] {
  if (!/:\/\/|=|":/.test(text)) return [];
  // The small rules, because the quick test would be built for these few texts alone.
  return (SMALL_REDACTION.inText(text) ?? []).flatMap(([start, end]) => {
    const secret = text.slice(start, end);
    try {
      return [secret, decodeURIComponent(secret)];
    } catch {
      return [secret]; // its `%` is no escape
    }
  }).filter(isSafeToHide);
}
