import { check, type Rule } from "../../internal/options.ts";
import { peek } from "../../internal/values/peek.ts";
import { hasKitFields } from "../_fields.ts";
import { fieldOf } from "../chain/_verdict.ts";
import { chain } from "../chain/chain.ts";

/** A name in errors' `context`, with the type of its value. */
export interface ContextKey<T> {
  /** The name under which the value is stored and logged. */
  readonly name: string;
  /** An entry for the `context` option. Spread it to give several. */
  of(value: T): Record<string, T>;
  /** The value in the outermost layer of a chain that has one. */
  get(error: unknown): T | undefined;
}

const NAME: Rule = {
  expected: "a string that is not empty",
  test: (name) => typeof name === "string" && name !== "",
};

/**
 * Makes a typed key for errors' context. The value is stored under the plain name, so it is logged
 * and serialized like any other. Its type is checked by the compiler, not at run time.
 *
 * @example
 * ```ts
 * import { contextKey, KitError, wrap } from "@scope/kit/errors";
 * import { assertEquals } from "@std/assert";
 *
 * const UserId = contextKey<string>("userId");
 * const error = new KitError("no row", { context: { ...UserId.of("u7"), table: "users" } });
 * assertEquals(UserId.get(wrap(error, "loading"))?.toUpperCase(), "U7");
 * ```
 */
export function contextKey<T>(name: string): ContextKey<T> {
  check("make a context key", "its name", NAME, name);
  return Object.freeze({
    name,
    of: (value: T) => ({ [name]: value }),
    get(error: unknown) {
      for (const layer of chain(error).filter(hasKitFields)) {
        const context = fieldOf(layer, "context") ?? {};
        if (Object.hasOwn(context, name)) return peek(context, name) as T;
      }
      return undefined;
    },
  });
}
