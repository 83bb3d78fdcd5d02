import { DEFAULTS } from "../internal/values/brand.ts";
import { setHidden } from "../internal/values/markers.ts";
import { beginError, causeOption } from "./_base.ts";
import { ErrorBase } from "./_error_base.ts";
import { assignFields, setField } from "./_fields.ts";
import { withRpcIdentity } from "./_identity.ts";
import { keepParams } from "./_params.ts";
import { KitError } from "./kit_error.ts";
import type { KitErrorOptions } from "./options.ts";

/**
 * A subclass of KitError with default options. `messageFor` reads the constructor's first argument,
 * which joins `context` if it is an object.
 */
export function subclass<First>(
  name: string,
  definition: KitErrorOptions,
  messageFor: (first?: First) => string,
): new (first?: First, options?: KitErrorOptions) => KitError {
  const { stack } = definition;
  const defaults: KitErrorOptions = {};
  assignFields(defaults, definition, `define ${name}`);
  const { context, labels, tags, ...scalars } = defaults;
  const keys = Object.keys(scalars);
  const values = Object.values(scalars);
  const action = `create ${name}`;

  function finish(error: Error, first: unknown, options: KitErrorOptions | undefined): Error {
    // The defaults were checked once, when the class was defined.
    for (let i = 0; i < keys.length; i++) setField(error, keys[i], values[i]);
    if (typeof first === "object") {
      setField(error, "context", context ? { ...context, ...first } : { ...first });
    } else if (context) setField(error, "context", { ...context });
    if (labels) setField(error, "labels", { ...labels });
    if (tags) setField(error, "tags", [...tags]);
    if (options) assignFields(error, options, action);
    if (options?.context && typeof first === "object") keepParams(error, first!);
    return error;
  }

  // KitError's own constructor is passed over, which saves a frame.
  class Defined extends ErrorBase {
    constructor(first?: First, options?: KitErrorOptions) {
      const message = messageFor(first);
      const cause = options?.cause;
      const made = beginError(
        new.target,
        message,
        cause,
        options?.stack ?? stack,
        options?.hideFrame,
      );
      if (made) return finish(made, first, options);
      super(message, causeOption(cause));
      finish(withRpcIdentity(this), first, options);
    }
  }
  Object.setPrototypeOf(Defined.prototype, KitError.prototype);
  setHidden(Defined, "name", name);
  setHidden(Defined, DEFAULTS, defaults);
  return Defined as unknown as new () => KitError;
}
