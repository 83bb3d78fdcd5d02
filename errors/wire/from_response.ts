import type { KitError } from "../kit_error.ts";
import type { ErrorClass } from "../options.ts";
import { readFailure } from "./read_failure.ts";

/**
 * Reads a failed response as an error: of the class among `classes` that the server threw, or else
 * a {@linkcode KitError}. It has the response's `status`, the wait that it asks for as `retryAfter`, and
 * `upstream: true`, so that {@linkcode toResponse} does not pass it on as your own.
 *
 * Any response will do. If it is no problem, the message adds the reason that it gives, in `message`,
 * `error` or `errors`, or as a short text. What is not a known member of a problem goes to `context.body`. At most
 * 1 MiB of the body is read, and the rest is cancelled.
 *
 * Of a body that is not a JSON object, 1 KiB is kept. Without a matching class, the error's
 * category follows the status, and so does whether it is retryable, unless the body says otherwise.
 * A 5xx has no name in it, so its class is found only by its `code`.
 *
 * @example
 * ```ts
 * import { defineError, fromResponse, toResponse } from "@scope/kit/errors";
 * import { assert, assertEquals } from "@std/assert";
 *
 * const SoldOut = defineError("SoldOut", { message: "{sku} is sold out", status: 409 });
 * const error = await fromResponse(toResponse(new SoldOut({ sku: "tea" })), [SoldOut]);
 * assert(error instanceof SoldOut);
 * assertEquals([error.message, error.status], ["tea is sold out", 409]);
 * ```
 */
export function fromResponse(
  response: Response,
  classes: readonly ErrorClass<KitError>[] = [],
): Promise<KitError> {
  return readFailure(response, classes);
}
