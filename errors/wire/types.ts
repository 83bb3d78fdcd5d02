import type { Catalog } from "../../txt/translation/create_catalog.ts";

/**
 * An error as JSON-safe data.
 *
 * ```json
 * {
 *   "name": "UserNotFound",
 *   "message": "user 7 not found",
 *   "stack": "UserNotFound: user 7 not found\n    at …",
 *   "code": "USER_NOT_FOUND",
 *   "context": { "id": "7" },
 *   "cause": { "name": "Error", "message": "no row" },
 *   "$types": [[["context", "id"], "bigint"]]
 * }
 * ```
 *
 * Values are written as in a log. JSON would forget that `id` above was a bigint, so `$types` lists
 * the path and the kind of each such value. The kinds are:
 *
 * - `bigint`, for one of up to 100,000 digits; `number`, for `NaN`, `±Infinity` and `-0`; and
 *   `undefined`.
 * - `Date`, `RegExp`, `URL`, `Map`, `Set` and `Uint8Array`.
 * - `Error`, for an error other than a `cause` or a member of `errors`. Those are known by their
 *   `name` and `message`.
 * - `Object`, for data in those two places that only looks like an error.
 * - `ForeignError`, for an error whose `status` or `code` is another library's, and must not be
 *   acted on.
 *
 * Other objects come back as plain data, and functions and symbols are left out. If an error has a
 * field of its own called `$types`, it is stored as `$$types`.
 */
export interface SerializedError {
  /** The error's name. */
  name: string;
  /** The layer's own message. */
  message: string;
  /** The stack, if it has one. */
  stack?: string;
  /** The cause, serialized too if it is an error. */
  cause?: unknown;
  /**
   * Every other field of the error, and `$types` if a value needs more than JSON to be read back.
   */
  [field: string]: unknown;
}
/** Options for {@linkcode toResponse}, and for the JSON-RPC and MCP forms. */
export interface ToResponseOptions {
  /** Adds the whole error, stacks and context included, as `debug`. For development only. */
  debug?: boolean;
  /** The request's id, in place of the error's own. */
  requestId?: string;
  /**
   * The request that is being answered. A POST or a PATCH with no `Idempotency-Key` may have done
   * some of its work, so its client is told to try again only if you have thrown a retryable error
   * yourself. Under `wrapFetch`, `logNodeRequests` or `createApp`, the request is known without this.
   */
  request?: { readonly method?: string; readonly headers: object };
  /**
   * Has the exposed message as the line `errors.<code>` or `errors.<name>`, or as a group there
   * with `message`, `help` and `suggestion`. A line's placeholders are the defined error's
   * parameters.
   *
   * A translation cannot show more than the original does. It may use only the placeholders of the
   * class's own message, and a hidden error stays hidden.
   */
  catalog?: Catalog;
  /** The reader's language for `catalog`: a tag, or a whole `Accept-Language` header. */
  language?: string | null;
}
