import { registry } from "../internal/globals/registry.ts";
import { BRAND, UNLISTED } from "../internal/values/brand.ts";
import { setHidden } from "../internal/values/markers.ts";
import { UNLISTED_FIELDS } from "./_fields.ts";

/** Built inside a pure call, so that bundlers can drop it. */
const Defaults: new (message: string, options?: ErrorOptions) => Error = /* @__PURE__ */ (() => {
  class Defaults extends Error {}
  setHidden(Defaults.prototype, BRAND, {});
  setHidden(Defaults.prototype, UNLISTED, UNLISTED_FIELDS);
  setHidden(Defaults.prototype, "context", Object.freeze({}));
  setHidden(Defaults.prototype, "labels", Object.freeze({}));
  setHidden(Defaults.prototype, "tags", Object.freeze([]));
  // Deno and Bun read Node's symbol too. Browsers have no such hook. Where the program has no rules for
  // secrets, the error is printed as a plain one is, without its unlisted fields.
  setHidden(Defaults.prototype, Symbol.for("nodejs.util.inspect.custom"), function (this: Error) {
    return registry().printed?.(this) ?? this;
  });
  return Defaults;
})();

/**
 * What all the kit's errors inherit. It has no constructor, because each one costs the engine time
 * as it takes a stack.
 *
 * @internal
 */
export class ErrorBase extends Defaults {}
