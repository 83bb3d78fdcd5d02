// Gathering the fields that do not come from the call itself.
import type { KitErrorOptions } from "../errors/options.ts";
import { isObject, OBJECT } from "../internal/options.ts";
import { copyForLater, recordOf, snapshot } from "../internal/record/record_of.ts";
import { isThenable, type Report } from "../internal/record/reporter.ts";
import type { Rules } from "../internal/record/rules.ts";
import { put } from "../internal/values/markers.ts";
import { isPlain } from "../internal/values/resolve.ts";
import { merge, toFields } from "./_arguments.ts";
import type { Family } from "./_family.ts";
import type { ScopeStorage } from "./options.ts";
import type { Fields } from "./types.ts";

/** Merges `later` into `earlier`, under a path of groups. A group without fields is not made. */
export function mergeUnder(
  earlier: Fields | undefined,
  groups: readonly string[],
  later: Fields | undefined,
): Fields {
  if (groups.length === 0 || !later || Object.keys(later).length === 0) {
    return merge(earlier, later);
  }
  const [key, ...rest] = groups;
  const existing = earlier?.[key];
  const group = isObject(existing) && isPlain(existing) ? existing : undefined;
  return merge(earlier, { [key]: mergeUnder(group, rest, later) });
}

/**
 * Adds to a logger's bound fields, as a copy that later changes to the caller's objects cannot
 * reach.
 */
export function bind(
  input: unknown,
  rules: Rules,
  parent?: Fields,
  groups: readonly string[] = [],
): Fields {
  const fields = merge(undefined, toFields(input, rules));
  for (const key in fields) {
    if (isObject(fields[key])) put(fields, key, copyForLater(fields[key], rules, snapshot));
  }
  return parent || groups.length > 0 ? mergeUnder(parent, groups, fields) : fields;
}

/** Adds to `fields` those that come from around the call: the extractors', then the scope's. */
export function ambientFields(
  { extract, rules }: Family,
  fields: Fields | undefined,
  store: unknown,
  report: Report,
): Fields | undefined {
  for (let i = 0; extract && i < extract.length; i++) {
    try {
      const found = merge(undefined, toFields(extract[i](), rules));
      for (const key in found) {
        // "No trace is active" must not erase a trace id that is bound.
        if (found[key] !== undefined) put(fields ??= {}, key, found[key]);
      }
    } catch (error) {
      report(error);
    }
  }
  const scope = toFields(store, rules);
  return fields && scope ? merge(fields, scope) : fields ?? scope;
}

/**
 * An error's options, with the running scope's fields under its own `context`. They are taken as a
 * record has them: `redact.paths` would not find them in their new place.
 */
export function inScope(
  { storage, rules }: Family,
  options: KitErrorOptions | undefined,
): KitErrorOptions | undefined {
  const fields = toFields(storage.getStore(), rules);
  const own = options?.context ?? {};
  if (!fields || !OBJECT.test(own)) return options; // the error's constructor refuses a wrong context
  // With no censor, which would be given its own results when the error is logged.
  const call = { time: 0, level: "", name: "", message: "", fields };
  const scope = recordOf(call, { ...rules, censor: undefined }).fields;
  return { ...options, context: { ...scope, ...own } };
}

/** Whether writing one set of fields after another gives what merging them would. */
export function canFollow(earlier: Fields | undefined, later: Fields | undefined): boolean {
  if (earlier === undefined || later === undefined) return true;
  for (const key in later) {
    // An object lists a key such as "7" before all others. And an inherited name such as `toString`
    // counts as shared too, which only costs it a merge.
    if (key.charCodeAt(0) - 0x30 >>> 0 < 10 || key in earlier) return false;
  }
  return true;
}

/**
 * The storage of a logger that was given no `context`. Its fields end at the first `await`: holding
 * them longer would put one request's fields on another's records.
 */
export function syncStorage(report: Report): ScopeStorage {
  let current: Fields | undefined;
  let warned = false;
  return {
    getStore: () => current,
    run(store, work) {
      const outer = current;
      current = store;
      let result;
      try {
        result = work();
      } finally {
        current = outer;
      }
      if (!warned && isThenable(result)) {
        warned = true;
        report(
          new Error(
            "Cannot keep a scope's fields past an await: give createLogger a context, such as an AsyncLocalStorage",
          ),
        );
      }
      return result;
    },
  };
}
