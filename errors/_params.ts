// The parameters of a defined error. They are stored in its `context`, and picked from there.
import { ORIGINAL, PARAMS } from "../internal/values/brand.ts";
import { setHidden } from "../internal/values/markers.ts";
import { peek } from "../internal/values/peek.ts";
import { assignFields } from "./_fields.ts";
import { definitionOf } from "./_identity.ts";

/** A template, split as `fill` reads it. Names stand at the odd places. */
export function partsOf(template: string): string[] {
  return template.split(/\{([^{}]+)\}/);
}

/** Those of some values that the message of an error's class has a placeholder for. */
export function placeholdersIn(values: unknown, error: unknown): Record<string, unknown> {
  const { message } = definitionOf(error);
  const names = partsOf(typeof message === "string" ? message : "").filter((_, i) => i % 2 === 1);
  return Object.fromEntries(
    names.filter((name) => Object.hasOwn(Object(values), name)).map((
      name,
    ) => [name, peek(values, name)]),
  );
}

/** The values that an error's message was made from. */
export function paramsOf(error: unknown): Record<string, unknown> {
  // `with` may have replaced one in the copy's context.
  while (peek(error, ORIGINAL) !== undefined) error = peek(error, ORIGINAL);
  return placeholdersIn(peek(error, PARAMS) ?? peek(error, "context"), error);
}

/** Keeps a new error's parameters aside, if other facts have taken the place of one in `context`. */
export function keepParams(error: Error, given: object): void {
  const params = placeholdersIn(given, error);
  const context = peek(error, "context");
  if (Object.keys(params).some((name) => !Object.is(peek(context, name), params[name]))) {
    setHidden(error, PARAMS, params);
  }
}

/** `params`, for a class's prototype. A subclass may still set a field of that name. */
export const PARAMS_FIELD: PropertyDescriptor & ThisType<Error> = {
  configurable: true,
  get() {
    return paramsOf(this);
  },
  set(value) {
    Object.defineProperty(this, "params", {
      value,
      enumerable: true,
      writable: true,
      configurable: true,
    });
  },
};

/** Adds to the context of an error that nobody has seen yet, and leaves its parameters as they are. */
export function addContext<E extends Error>(error: E, context: Record<string, unknown>): E {
  const params = paramsOf(error);
  assignFields(error, { context });
  keepParams(error, params);
  return error;
}
