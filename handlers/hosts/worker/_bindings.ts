import { isObject } from "../../../internal/options.ts";
import { isPlain } from "../../../internal/values/resolve.ts";

/** Deeper than anyone nests a variable. It ends the search if a test's `env` refers to itself. */
const MAX_DEPTH = 6;

/**
 * A Worker's variables, as names and values. A variable may be JSON, and then the keys inside it
 * count too. Other bindings, such as a database, are not looked into.
 */
export function variablesIn(bindings: unknown, depth = 0): [string, unknown][] {
  if (!isObject(bindings) || depth > MAX_DEPTH) return [];
  return Object.entries(bindings).flatMap(([name, value]) =>
    [value].flat().flatMap((item): [string, unknown][] =>
      isObject(item) && isPlain(item) ? variablesIn(item, depth + 1) : [[name, item]]
    )
  );
}
