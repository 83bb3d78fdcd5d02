import { OBJECT, problemsOf, refuse, type Rule, show, STRING } from "../../internal/options.ts";
import { put } from "../../internal/values/markers.ts";
import { LOG_VALUE } from "../../internal/values/resolve.ts";
import { suggestion } from "../_suggestion.ts";
import { builtInEntries, problemsOfBuiltIn } from "./_built_in.ts";
import { hideSecrets, masked, problemOfValue, problemsOfEntries } from "./_entries.ts";
import { configError, loadValues, sectionsOf } from "./_load.ts";
import { inUnit, tooSmall, WARNINGS } from "./_units.ts";
import { frozen } from "./_variables.ts";
import type { ConfigOf, ConfigOptions, Entries } from "./types.ts";

export function checkConfigOptions(options: ConfigOptions, more: Record<string, Rule>): void {
  const problems = problemsOf(options, { entries: OBJECT, env: OBJECT, ...more });
  if (OBJECT.test(options?.entries)) {
    problems.push(...problemsOfEntries(options.entries!, builtInEntries()));
  }
  refuse("load config", problems);
}

/** The values stay in the closure, so printing the config shows no secret. */
export function makeConfig(
  source: unknown,
  { entries: own, env, name = "config" }: ConfigOptions,
  environment?: string,
): ConfigOf<Entries> {
  const entries = { ...builtInEntries(environment), ...own };
  const sections = sectionsOf(entries);
  const loaded = loadValues(source, entries, env, name);
  let { values } = loaded;
  hideSecrets(entries, values);

  const unknown = (action: string, path: string, known: Iterable<string>): never => {
    const hint = STRING.test(path) ? suggestion(path, known) : "";
    throw new TypeError(`Cannot ${action} ${show(path)}: there is no such entry${hint}`);
  };
  const section = (prefix: string, isMasked: boolean, from = values) => {
    const root: Record<string, unknown> = {};
    for (const [path, entry] of Object.entries(entries)) {
      if (!path.startsWith(prefix)) continue;
      const steps = path.slice(prefix.length).split(".");
      const holder = steps.slice(0, -1).reduce((holder, step) => {
        if (!Object.hasOwn(holder, step)) put(holder, step, {});
        return holder[step] as Record<string, unknown>;
      }, root);
      if (!from.has(path)) continue;
      const value = from.get(path);
      put(holder, steps.at(-1)!, isMasked ? masked(path, entry, value) : value);
    }
    return root;
  };

  const config: ConfigOf<Entries> = {
    get(path: string) {
      if (Object.hasOwn(entries, path)) return values.get(path) as never;
      if (!sections.has(path)) unknown("get", path, [...Object.keys(entries), ...sections]);
      const value = section(`${path}.`, false);
      // A section can hold secrets under names that a logger does not know.
      const shown = values;
      const copy = { ...frozen(value) as object };
      return Object.freeze(
        Object.defineProperty(copy, LOG_VALUE, { value: () => section(`${path}.`, true, shown) }),
      ) as never;
    },
    has: (path) => values.has(path) || [...values.keys()].some((key) => key.startsWith(`${path}.`)),
    set(path: string, given: unknown) {
      if (!Object.hasOwn(entries, path)) unknown("set", path, Object.keys(entries));
      const value = inUnit(given === undefined ? entries[path].default : given, entries[path]);
      const changed = new Map(values).set(path, frozen(value));
      if (value === undefined) changed.delete(path);
      const problem = problemOfValue(path, entries[path], value);
      const problems = problem ? [problem] : problemsOfBuiltIn(changed);
      if (problems.length > 0) throw configError(`set ${path}`, problems);
      values = changed;
      hideSecrets(entries, values);
      loaded.written.set(path, given);
    },
    toJSON: () => section("", true),
  };
  return Object.defineProperty(config, WARNINGS, { value: () => tooSmall(loaded.written, own) });
}
