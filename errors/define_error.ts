import { OBJECT, problem, refuse, STRING } from "../internal/options.ts";
import { TEMPLATE } from "../internal/values/brand.ts";
import { display } from "../internal/values/display.ts";
import { setHidden } from "../internal/values/markers.ts";
import { PARAMS_FIELD, partsOf } from "./_params.ts";
import { subclass } from "./_subclass.ts";
import type { KitError } from "./kit_error.ts";
import type { KitErrorOptions } from "./options.ts";

/** The names between braces in a message template. */
export type Placeholders<Template extends string> = Template extends
  `${string}{${infer Name}}${infer Rest}` ?
    | (Name extends `${string}{${string}` ? Placeholders<`${Name}}`> : Exclude<Name, "">)
    | Placeholders<Rest>
  : never;

/**
 * The `code` of a class that does not say which it has.
 *
 * @internal
 */
type AnyCode = string | number | undefined;

/**
 * Parameters as an object, whether they are given as one or by their names alone.
 *
 * @internal
 */
type Values<Params> = [Params] extends [string] ? Record<Params, unknown> : Params;

/** A message template, and the options that every error of the class starts with. */
export interface ErrorDefinition<Template extends string = string, Code extends AnyCode = AnyCode>
  extends Omit<KitErrorOptions, "cause" | "hideFrame" | "code"> {
  /** The message, with a `{name}` for each parameter. */
  message: Template;
  /** A stable identifier for programs. Clients see it. */
  code?: Code & (string | number);
}

/**
 * A class made by {@linkcode defineError}. `Name` is its name, and `Code` its code. `Params` are the
 * names of its placeholders, or an object that has the type of each.
 *
 * Write it out to give the parameters their types. A class that is exported to JSR needs it too.
 *
 * The compiler checks that the members of `Params` are the message's placeholders. The shortest
 * forms are `DefinedError<"SoldOut", "sku">`, and `DefinedError<"Closed">` for a message with none.
 *
 * The types describe an error as it is made. On a client, `params` is empty wherever the message is
 * hidden, as it is for a 5xx, and a date or a bigint is text.
 *
 * @example
 * ```ts
 * import { type DefinedError, defineError } from "@scope/kit/errors";
 *
 * export const SoldOut: DefinedError<"SoldOut", { sku: string }, "SOLD_OUT"> = defineError(
 *   "SoldOut",
 *   { message: "{sku} is sold out", code: "SOLD_OUT", status: 409 },
 * );
 * new SoldOut({ sku: "tea" }).params.sku.toUpperCase();
 * ```
 */
export interface DefinedError<
  Name extends string = string,
  Params extends string | object = never,
  Code extends AnyCode = AnyCode,
> {
  /** Makes an error that has another code than its class. */
  new <const Other extends string | number>(
    params: [Params] extends [never] ? Record<string, unknown> | undefined : Values<Params>,
    options: KitErrorOptions & { code: Other },
  ): KitError & {
    readonly name: Name;
    readonly code: Other;
    readonly params: Readonly<Values<Params>>;
  };
  /** Makes an error. The parameters fill the message, and are in `params` and in `context`. */
  new (
    ...args: [Params] extends [never]
      ? [params?: Record<string, unknown>, options?: KitErrorOptions]
      : [params: Values<Params>, options?: KitErrorOptions]
  ): KitError & {
    readonly name: Name;
    readonly code: Code;
    readonly params: Readonly<Values<Params>>;
  };
}

/**
 * Defines a subclass of {@linkcode KitError} with a message template and default options. Give it a
 * `code`: that is how {@linkcode fromResponse} knows the class at any status.
 *
 * @example
 * ```ts
 * import { defineError } from "@scope/kit/errors";
 * import { assertEquals } from "@std/assert";
 *
 * const UserNotFound = defineError("UserNotFound", {
 *   message: "user {id} not found",
 *   code: "USER_NOT_FOUND",
 *   category: "not_found",
 * });
 * const error = new UserNotFound({ id: 7 });
 * assertEquals(error.message, "user 7 not found");
 * assertEquals([error.code, error.params], ["USER_NOT_FOUND", { id: 7 }]);
 * ```
 */
export function defineError<
  Name extends string,
  Template extends string,
  Code extends AnyCode = AnyCode,
  Params extends
    | Placeholders<Template>
    | {
      [Key in Placeholders<Template> | keyof Params]: Key extends Placeholders<Template> ? unknown
        : never;
    }
      & object = Placeholders<Template>,
>(
  name: Name,
  definition: ErrorDefinition<Template, Code>,
): DefinedError<Name, Params, Code> {
  const problems: string[] = [];
  if (typeof name !== "string" || name === "") problems.push("its name is missing");
  if (!STRING.test(definition?.message)) {
    problems.push(problem("message", STRING, definition?.message));
  }
  refuse("define error", problems);
  const { message } = definition;
  const parts = partsOf(message);
  const Defined = subclass(name, definition, (params?: Record<string, unknown>) => {
    if (params === undefined) return message;
    if (!OBJECT.test(params)) refuse(`create ${name}`, [problem("its parameters", OBJECT, params)]);
    let text = parts[0];
    for (let i = 1; i < parts.length; i += 2) {
      const name = parts[i];
      text += (Object.hasOwn(params, name) ? display(params[name]) : `{${name}}`) + parts[i + 1];
    }
    return text;
  });
  setHidden(Defined, TEMPLATE, message);
  Object.defineProperty(Defined.prototype, "params", PARAMS_FIELD);
  return Defined as unknown as DefinedError<Name, Params, Code>;
}
