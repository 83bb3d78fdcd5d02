import { arrayOf, FUNCTION, OBJECT, problem, refuse } from "../../internal/options.ts";
import { DEFAULTS, isError } from "../../internal/values/brand.ts";
import { peek } from "../../internal/values/peek.ts";
import { nameOfClass } from "../_identity.ts";
import type { ErrorClass } from "../options.ts";
import { asInstance } from "../wire/_revive.ts";
import { everyError, matches } from "./_search.ts";

/** A function for each class, under its name. That is checked where the name has a literal type. */
export type MatchCases<E extends Error> = string extends E["name"] ?
    & { [One in E as string extends One["name"] ? never : One["name"]]: (error: One) => unknown }
    & { [name: string]: { case(error: E): unknown }["case"] }
  : { [One in E as One["name"]]: (error: One) => unknown };

/**
 * Calls the case for the first error that is of one of the classes, and returns its result. It looks
 * through the causes and the members of an aggregate, as {@linkcode find} does. If no error matches,
 * it calls `otherwise`, or else throws the error on.
 *
 * A missing case does not compile if the class's name has a literal type. It has for defined and
 * ready-made classes, and for a `readonly name`.
 *
 * @example
 * ```ts
 * import { defineError, match, NotFoundError, wrap } from "@scope/kit/errors";
 * import { assertEquals } from "@std/assert";
 *
 * const SoldOut = defineError("SoldOut", { message: "{sku} is sold out", status: 409 });
 * const advice = match(wrap(new SoldOut({ sku: "tea" }), "ordering"), [SoldOut, NotFoundError], {
 *   SoldOut: (error) => `try something other than ${error.params.sku}`,
 *   NotFoundError: () => "go home",
 * });
 * assertEquals(advice, "try something other than tea");
 * ```
 *
 * @throws {TypeError} If a class has no case.
 */
export function match<
  Class extends ErrorClass,
  Cases extends MatchCases<InstanceType<Class>>,
  Other = never,
>(
  error: unknown,
  classes: readonly Class[],
  cases: Cases,
  otherwise?: (error: unknown) => Other,
):
  | {
    [Name in keyof Cases]: Cases[Name] extends (error: never) => infer Result ? Result : never;
  }[keyof Cases]
  | Other;
/** Calls the case for the first error that is of one of the classes. */
export function match(
  error: unknown,
  classes: readonly ErrorClass[],
  cases: object,
  otherwise?: (error: unknown) => unknown,
): unknown {
  const CLASSES = arrayOf(FUNCTION);
  refuse("match error", [
    ...CLASSES.test(classes) ? [] : [problem("classes", CLASSES, classes)],
    ...OBJECT.test(cases) ? [] : [problem("cases", OBJECT, cases)],
    ...otherwise === undefined || FUNCTION.test(otherwise)
      ? []
      : [problem("otherwise", FUNCTION, otherwise)],
  ], { cause: error });
  // A class that is written by hand may give its errors a name that only they can tell.
  const claimed = classes.map((type) => namesOf(type).find((name) => hasCase(cases, name)));
  const spare = Object.keys(cases).filter((name) => !claimed.includes(name));
  const noCase = (type: ErrorClass) => `${nameOfClass(type)} has no case`;
  const missing = classes.filter((type, i) =>
    claimed[i] === undefined && (spare.length === 0 || Object.hasOwn(type, DEFAULTS))
  );
  refuse("match error", missing.map(noCase), { cause: error });

  for (const one of everyError(error)) {
    const type = classes.find((type) => matches(one, type));
    if (!type || !isError(one)) continue;
    const names = [
      nameOfClass(type),
      ...spare.filter((name) => name === one.name),
      ...namesOf(type),
    ];
    const name = names.find((name) => hasCase(cases, name));
    if (name === undefined) refuse("match error", [noCase(type)], { cause: error });
    return (peek(cases, name!) as (error: Error) => unknown).call(cases, asInstance(one, type));
  }
  if (otherwise === undefined) throw error;
  return otherwise(error);
}

function hasCase(cases: object, name: string): boolean {
  return Object.hasOwn(cases, name) && typeof peek(cases, name) === "function";
}

/** To the compiler, a subclass has the name of the class that it extends, so that one's case will do. */
function namesOf(type: ErrorClass): string[] {
  const parent = Object.getPrototypeOf(type);
  return [
    nameOfClass(type),
    type.name,
    ...parent.prototype && parent !== Error ? namesOf(parent) : [],
  ];
}
