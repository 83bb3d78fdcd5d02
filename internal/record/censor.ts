// `redact.censor`. A record may be walked twice, before and after a middleware, and a pseudonym must
// not be given a pseudonym. So what the censor gave is remembered with the record's fields.
import { REDACTED } from "../values/markers.ts";
import { peek } from "../values/peek.ts";
import type { Censor } from "./rules.ts";
import type { Place } from "./walk.ts";

/** For the fields of a record, the values in them that a censor gave. */
export const censoredIn: WeakMap<object, Set<unknown>> = /* @__PURE__ */ new WeakMap();

/** What a censor gives for a value, or the mask if it fails. */
export function censored(
  censor: Censor,
  value: unknown,
  key: string | number,
  place: Place,
): unknown {
  const path = [`${key}`];
  for (let outer = place; outer.parent !== undefined; outer = outer.parent) {
    // A value that is copied by itself stands under no key.
    if (outer.depth > 1 || outer.key !== "") path.unshift(`${outer.key}`);
  }
  return askCensor(censor, value, path, REDACTED);
}

/** Calls a censor. One that throws or gives a promise is answered for with `mask`. */
export function askCensor(censor: Censor, value: unknown, path: string[], mask: string): unknown {
  try {
    const result = censor(value, path);
    if (typeof peek(result, "then") !== "function") return result;
    // Nobody waits for it, and its rejection would end the process.
    (result as PromiseLike<unknown>).then(undefined, () => {});
  } catch {
    // Its error may quote the value, so that is not reported either.
  }
  return mask;
}
