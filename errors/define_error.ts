import { OBJECT, problem, refuse, STRING } from "../internal/options/rules.ts";
import { TEMPLATE } from "../internal/values/brand.ts";
import { display } from "../internal/values/display.ts";
import { hide } from "../internal/values/markers.ts";
import { subclass } from "./_subclass.ts";
import type { KitError } from "./kit_error.ts";
import type { KitErrorOptions } from "./options.ts";

/** The names between braces in a message template. */
export type Placeholders<Template extends string> = Template extends
  `${string}{${infer Name}}${infer Rest}` ?
    | (Name extends `${string}{${string}` ? Placeholders<`${Name}}`> : Exclude<Name, "">)
    | Placeholders<Rest>
  : never;

/** A message template, and the options that every error of the class starts with. */
export interface ErrorDefinition<Template extends string = string>
  extends Omit<KitErrorOptions, "cause" | "hideFrame"> {
  /** The message, with a `{name}` for each parameter. */
  message: Template;
}

/** A class made by {@linkcode defineError}. `Name` is its name, and `Params` its placeholders. */
export interface DefinedError<Name extends string = string, Params extends string = never> {
  /** Makes an error. The parameters fill the message, and join `context`. */
  new (
    ...args: [Params] extends [never]
      ? [params?: Record<string, unknown>, options?: KitErrorOptions]
      : [params: Record<Params, unknown>, options?: KitErrorOptions]
  ): KitError & { readonly name: Name };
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
 * assertEquals(error.context, { id: 7 });
 * ```
 */
export function defineError<Name extends string, Template extends string>(
  name: Name,
  definition: ErrorDefinition<Template>,
): DefinedError<Name, Placeholders<Template>> {
  const problems: string[] = [];
  if (typeof name !== "string" || name === "") problems.push("its name is missing");
  if (!STRING[1](definition?.message)) {
    problems.push(problem("message", STRING, definition?.message));
  }
  refuse("define error", problems);
  const { message } = definition;
  // What `fill` does, with the template read once. Names stand at the odd places.
  const parts = message.split(/\{([^{}]+)\}/);
  const Defined = subclass(name, definition, (params?: Record<string, unknown>) => {
    if (params === undefined) return message;
    if (!OBJECT[1](params)) refuse(`create ${name}`, [problem("its parameters", OBJECT, params)]);
    let text = parts[0];
    for (let i = 1; i < parts.length; i += 2) {
      const name = parts[i];
      text += (Object.hasOwn(params, name) ? display(params[name]) : `{${name}}`) + parts[i + 1];
    }
    return text;
  });
  hide(Defined, TEMPLATE, message);
  return Defined as unknown as DefinedError<Name, Placeholders<Template>>;
}
