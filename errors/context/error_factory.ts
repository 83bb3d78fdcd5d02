import { keepingFrame } from "../../internal/stack.ts";
import { assignFields } from "../_fields.ts";
import { KitError } from "../kit_error.ts";
import type { KitErrorOptions } from "../options.ts";

/** Makes errors that share options. Its functions work detached. */
export interface ErrorFactory {
  /** Makes an error, as `new KitError` does. */
  create(message: string, options?: KitErrorOptions): KitError;
  /** Adds a layer over a cause, as {@linkcode wrap} does. */
  wrap(cause: unknown, message: string, options?: Omit<KitErrorOptions, "cause">): KitError;
  /** A factory with more defaults. */
  with(defaults: Omit<KitErrorOptions, "cause" | "hideFrame">): ErrorFactory;
}

/**
 * Makes a factory whose errors start with the same options. A call's `context`, `labels` and `tags`
 * add to the defaults, and its other options replace them.
 *
 * @example
 * ```ts
 * import { errorFactory } from "@scope/kit/errors";
 * import { assertEquals } from "@std/assert";
 *
 * const billing = errorFactory({ tags: ["billing"], context: { service: "billing" } });
 * const error = billing.wrap(new Error("declined"), "charging", { context: { order: 7 } });
 * assertEquals([error.tags, error.context], [["billing"], { service: "billing", order: 7 }]);
 * ```
 *
 * @throws {TypeError} If a default is not valid.
 */
export function errorFactory(defaults: Omit<KitErrorOptions, "cause" | "hideFrame">): ErrorFactory {
  return factoryOver({}, defaults);
}

function factoryOver(base: KitErrorOptions, more: KitErrorOptions): ErrorFactory {
  const defaults = { ...base };
  assignFields(defaults, more, "make an error factory");
  const stack = defaults.stack = more.stack ?? base.stack;

  function make(
    message: string,
    cause: unknown,
    options: KitErrorOptions = {},
    caller: KitErrorOptions["hideFrame"],
  ) {
    const hideFrame = options.hideFrame ?? caller;
    const error = new KitError(message, {
      ...defaults,
      cause,
      stack: options.stack ?? stack,
      hideFrame,
    });
    assignFields(error, options, "create error", cause);
    return error;
  }
  const factory: ErrorFactory = {
    create: (message, options) =>
      keepingFrame(make(message, options?.cause, options, factory.create)),
    wrap: (cause, message, options) => keepingFrame(make(message, cause, options, factory.wrap)),
    with: (more) => factoryOver(defaults, more),
  };
  return Object.freeze(factory);
}
