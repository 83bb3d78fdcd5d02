import { keepingFrame } from "../../internal/stack.ts";
import type { KitError } from "../kit_error.ts";
import { asError, toError } from "../to_error.ts";
import { aggregate, listMessage } from "./_aggregate.ts";

/**
 * Makes one error of several, which become its `errors`. It skips `null` and `undefined`. For none
 * it gives `undefined`, and for one it gives what {@linkcode toError} does, so that its status
 * holds.
 *
 * Its message names the first 100. It takes no status from its members, so it is a 500 unless you
 * give it one. If you give it a 4xx, the client sees the members' messages, but not their causes,
 * nor the message of a member that is a 5xx.
 *
 * @example
 * ```ts
 * import { is, join } from "@scope/kit/errors";
 * import { assert, assertEquals } from "@std/assert";
 *
 * const error = join(new RangeError("too big"), null, "too late");
 * assertEquals(error?.message, "errors(2): too big; too late");
 * assert(is(error, RangeError));
 * assertEquals(join(undefined), undefined);
 * ```
 */
export function join(...errors: unknown[]): KitError | undefined {
  const members = errors.filter((error) => error !== null && error !== undefined).map(asError);
  if (members.length <= 1) return members[0] && toError(members[0]);
  return keepingFrame(
    aggregate(listMessage(members, members.length), members, { hideFrame: join }),
  );
}
