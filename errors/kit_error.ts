import { registry } from "../internal/globals/registry.ts";
import { BRAND, FOREIGN, ORIGINAL } from "../internal/values/brand.ts";
import { setHidden } from "../internal/values/markers.ts";
import { peek, tagOf } from "../internal/values/peek.ts";
import { beginError, blankError, borrowStack, causeOption } from "./_base.ts";
import { ErrorBase } from "./_error_base.ts";
import { assignFields } from "./_fields.ts";
import { withRpcIdentity } from "./_identity.ts";
import { outermost, verdictOf } from "./chain/_verdict.ts";
import type { Category, KitErrorOptions } from "./options.ts";

/**
 * The kit's one error class: a layer's own message, its cause, and what logs, retries and clients
 * need to know. See {@linkcode KitErrorOptions} for the meaning of each property.
 *
 * @example
 * ```ts
 * import { KitError, statusOf } from "@scope/kit/errors";
 * import { assertEquals } from "@std/assert";
 *
 * const error = new KitError("name taken", { category: "conflict", context: { name: "ada" } });
 * assertEquals(statusOf(error), 409);
 * assertEquals(error.context.name, "ada");
 * ```
 */
export class KitError extends ErrorBase {
  /** The name of the class, which stays the same in a minified bundle. */
  static override readonly name: string = "KitError";

  /** What led to this error. */
  declare readonly cause?: unknown;
  /** A stable identifier for programs. */
  declare readonly code?: string | number;
  /** The kind of failure. */
  declare readonly category?: Category;
  /** The status that this layer was given. {@linkcode statusOf} gives the one to answer with. */
  declare readonly status?: number;
  /** Facts for the log; empty if there are none. */
  declare readonly context: Readonly<Record<string, unknown>>;
  /** Words to search logs by; empty if there are none. */
  declare readonly tags: readonly string[];
  /** Named values for metrics; empty if there are none. */
  declare readonly labels: Readonly<Record<string, string>>;
  /** What this layer says about retrying. {@linkcode isRetryable} gives the verdict. */
  declare readonly retryable?: boolean;
  /** Milliseconds to wait before a retry. */
  declare readonly retryAfter?: number;
  /** The most retries that are worth making. */
  declare readonly maxRetries?: number;
  /** Whether a {@linkcode retry}, here or in another service, has already given up on the work. */
  declare readonly retriesExhausted?: boolean;
  /** For the client: an explanation. */
  declare readonly help?: string;
  /** For the client: what to do next. */
  declare readonly suggestion?: string;
  /** For the client: the address of a page about this error. */
  declare readonly docs?: string;
  /** For the client: data. */
  declare readonly details?: unknown;
  /** Whether clients see this layer's message. */
  declare readonly expose?: boolean;
  /** The request that failed. */
  declare readonly requestId?: string;
  /** An id shared by related work across services. */
  declare readonly correlationId?: string;
  /** The user who was affected. */
  declare readonly userId?: string | number;
  /** The session that was affected. */
  declare readonly sessionId?: string;
  /** When it happened, in milliseconds since the epoch. */
  declare readonly timestamp?: number;
  /** How long the failed work took, in milliseconds. */
  declare readonly duration?: number;
  /** The JSON-RPC error code. */
  declare readonly rpcCode?: number;
  /** The members of an aggregate, such as {@linkcode join} makes. */
  declare readonly errors?: readonly Error[];
  /** True for an error that was read from another service, as by {@linkcode fromResponse}. */
  declare readonly upstream?: boolean;

  /**
   * Makes an error.
   *
   * @throws {TypeError} If an option has the wrong type, or `status` is outside 100 to 599.
   */
  constructor(message: string, options?: KitErrorOptions) {
    const cause = options?.cause;
    const made = beginError(new.target, message ??= "", cause, options?.stack, options?.hideFrame);
    if (made) {
      if (options !== undefined) assignFields(made, options);
      return made as KitError;
    }
    super(message, causeOption(cause));
    withRpcIdentity(this);
    if (options !== undefined) assignFields(this, options);
  }

  /**
   * Returns a copy of the same class, with the same stack and more options. `context`, `labels` and
   * `tags` are merged, and later keys win. No constructor runs, so `#private` fields are not
   * copied.
   *
   * @example
   * ```ts
   * import { KitError } from "@scope/kit/errors";
   * import { assertEquals } from "@std/assert";
   *
   * const error = new KitError("query failed", { context: { table: "users" } });
   * const copy = error.with({ context: { host: "db1" } });
   * assertEquals(copy.context, { table: "users", host: "db1" });
   * assertEquals(error.context, { table: "users" });
   * ```
   */
  with<Code extends string | number>(
    options: Omit<KitErrorOptions, "stack" | "hideFrame"> & { code: Code },
  ): Code extends this["code"] ? this : KitError & Omit<this, "code">;
  /** Returns a copy of the same class, with the same stack and code, and more options. */
  with(options: Omit<KitErrorOptions, "stack" | "hideFrame">): this;
  with(options: Omit<KitErrorOptions, "stack" | "hideFrame">): KitError {
    const prototype = Object.getPrototypeOf(this);
    // A copy of an error made with `stack: false` is as cheap as it was.
    const copy: this = tagOf(this) === "Error" ? blankError(prototype) : Object.create(prototype);
    // Giving another service's error a status or a category makes it ours to answer with.
    const adopted = (options?.status ?? options?.category ?? null) !== null &&
      (this.upstream || peek(this, FOREIGN));
    for (const key of Reflect.ownKeys(this)) {
      if (key === "stack" || key === ORIGINAL) continue;
      if (adopted && (key === "upstream" || key === "status" || key === FOREIGN)) continue;
      const property = Object.getOwnPropertyDescriptor(this, key)!;
      property.configurable = true; // the original may be frozen
      if ("value" in property) property.writable = true;
      Object.defineProperty(copy, key, property);
    }
    setHidden(copy, ORIGINAL, this);
    borrowStack(copy, this);
    assignFields(copy, options, "copy error");
    if (options.cause !== undefined) setHidden(copy, "cause", options.cause);
    return copy;
  }

  /**
   * What `JSON.stringify` gives, which often goes to a client: the name, and no more than
   * {@linkcode toResponse} shows. To store the whole error, use {@linkcode serialize}.
   *
   * It has the status and the code, and for a 4xx also the `message`, `params`, `details` and advice,
   * with their secrets hidden. A bundle that has neither `toResponse` nor the full logger cannot hide
   * them, and so leaves those out.
   *
   * @example
   * ```ts
   * import { DatabaseError } from "@scope/kit/errors";
   * import { assertEquals } from "@std/assert";
   *
   * const error = new DatabaseError("db1 is down", { context: { table: "users" } });
   * assertEquals(JSON.stringify(error), '{"name":"DatabaseError","status":500,"code":"DATABASE"}');
   * ```
   */
  toJSON(): { name: string; status: number; code?: string | number; [member: string]: unknown } {
    const { status, layers, exposed } = verdictOf(this);
    const members = {
      name: this.name,
      status,
      code: outermost(layers, "code"),
      ...exposed && registry().exposed?.(this, exposed),
    };
    const given = Object.entries(members).filter(([, value]) => value !== undefined);
    return Object.fromEntries(given) as typeof members;
  }
}

/** Whether a value is a KitError, from any copy of the kit. */
export function isKitError(value: unknown): value is KitError {
  return peek(value, BRAND) !== undefined;
}
