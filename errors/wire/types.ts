import type { Catalog } from "../../txt/translation/create_catalog.ts";

/** An error as JSON-safe data. */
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
   * Has the exposed message as the line `errors.<code>` or `errors.<name>`, or as a group there
   * with `message`, `help` and `suggestion`. A line's placeholders are the defined error's
   * parameters.
   */
  catalog?: Catalog;
  /** The reader's language for `catalog`: a tag, or a whole `Accept-Language` header. */
  language?: string | null;
}
