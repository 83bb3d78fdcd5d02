import { check, STRING } from "../internal/options.ts";
import { subclass } from "./_subclass.ts";
import type { KitError } from "./kit_error.ts";
import type { KitErrorOptions } from "./options.ts";

/**
 * One of the ready-made classes. Each has a code, a category and a default message, which its
 * arguments can replace.
 *
 * @example
 * ```ts
 * import { NotFoundError, statusOf } from "@scope/kit/errors";
 * import { assertEquals } from "@std/assert";
 *
 * const error = new NotFoundError("no such page", { context: { path: "/a" } });
 * assertEquals([error.code, statusOf(error)], ["NOT_FOUND", 404]);
 * ```
 */
export interface StandardError<Name extends string> {
  /** Makes an error. */
  new (message?: string, options?: KitErrorOptions): KitError & { readonly name: Name };
}

function standard<Name extends string>(name: Name, fallback: string, defaults: KitErrorOptions) {
  const type = subclass(name, defaults, (message: string = fallback) => {
    if (typeof message !== "string") check(`create ${name}`, "its message", STRING, message);
    return message;
  });
  return type as unknown as StandardError<Name>;
}

/** The request's data is wrong: 400. Its code is `INVALID_INPUT`. */
export const InvalidInputError: StandardError<"InvalidInputError"> = /* @__PURE__ */ standard(
  "InvalidInputError",
  "invalid input",
  { code: "INVALID_INPUT", category: "validation" },
);
/** An instance of the class. */
export type InvalidInputError = InstanceType<typeof InvalidInputError>;

/** It is not known who is asking: 401. Its code is `UNAUTHENTICATED`. */
export const UnauthenticatedError: StandardError<"UnauthenticatedError"> = /* @__PURE__ */ standard(
  "UnauthenticatedError",
  "authentication is required",
  { code: "UNAUTHENTICATED", category: "unauthenticated" },
);
/** An instance of the class. */
export type UnauthenticatedError = InstanceType<typeof UnauthenticatedError>;

/** The one who is asking may not do this: 403. Its code is `FORBIDDEN`. */
export const ForbiddenError: StandardError<"ForbiddenError"> = /* @__PURE__ */ standard(
  "ForbiddenError",
  "forbidden",
  { code: "FORBIDDEN", category: "forbidden" },
);
/** An instance of the class. */
export type ForbiddenError = InstanceType<typeof ForbiddenError>;

/** There is no such thing: 404. Its code is `NOT_FOUND`. */
export const NotFoundError: StandardError<"NotFoundError"> = /* @__PURE__ */ standard(
  "NotFoundError",
  "not found",
  { code: "NOT_FOUND", category: "not_found" },
);
/** An instance of the class. */
export type NotFoundError = InstanceType<typeof NotFoundError>;

/** The request clashes with the current state: 409. Its code is `CONFLICT`. */
export const ConflictError: StandardError<"ConflictError"> = /* @__PURE__ */ standard(
  "ConflictError",
  "conflict",
  { code: "CONFLICT", category: "conflict" },
);
/** An instance of the class. */
export type ConflictError = InstanceType<typeof ConflictError>;

/** There were too many requests: 429, and retryable. Its code is `RATE_LIMITED`. */
export const RateLimitedError: StandardError<"RateLimitedError"> = /* @__PURE__ */ standard(
  "RateLimitedError",
  "too many requests",
  { code: "RATE_LIMITED", category: "rate_limited" },
);
/** An instance of the class. */
export type RateLimitedError = InstanceType<typeof RateLimitedError>;

/** Time ran out: 504, and retryable. Its code is `TIMEOUT`. */
export const TimeoutError: StandardError<"TimeoutError"> = /* @__PURE__ */ standard(
  "TimeoutError",
  "timed out",
  { code: "TIMEOUT", category: "timeout" },
);
/** An instance of the class. */
export type TimeoutError = InstanceType<typeof TimeoutError>;

/** A service cannot be reached for now: 503, and retryable. Its code is `UNAVAILABLE`. */
export const UnavailableError: StandardError<"UnavailableError"> = /* @__PURE__ */ standard(
  "UnavailableError",
  "unavailable",
  { code: "UNAVAILABLE", category: "network" },
);
/** An instance of the class. */
export type UnavailableError = InstanceType<typeof UnavailableError>;

/** This is not supported: 501. Its code is `NOT_IMPLEMENTED`. */
export const NotImplementedError: StandardError<"NotImplementedError"> = /* @__PURE__ */ standard(
  "NotImplementedError",
  "not implemented",
  { code: "NOT_IMPLEMENTED", category: "server", status: 501 },
);
/** An instance of the class. */
export type NotImplementedError = InstanceType<typeof NotImplementedError>;

/** A query failed: 500. Its code is `DATABASE`. */
export const DatabaseError: StandardError<"DatabaseError"> = /* @__PURE__ */ standard(
  "DatabaseError",
  "database failure",
  { code: "DATABASE", category: "server" },
);
/** An instance of the class. */
export type DatabaseError = InstanceType<typeof DatabaseError>;

/** Reading or writing failed: 500. Its code is `IO`. */
export const IoError: StandardError<"IoError"> = /* @__PURE__ */ standard(
  "IoError",
  "I/O failure",
  { code: "IO", category: "server" },
);
/** An instance of the class. */
export type IoError = InstanceType<typeof IoError>;

/** A setting is missing or wrong: 500. Its code is `CONFIGURATION`. */
export const ConfigurationError: StandardError<"ConfigurationError"> = /* @__PURE__ */ standard(
  "ConfigurationError",
  "invalid configuration",
  { code: "CONFIGURATION", category: "server" },
);
/** An instance of the class. */
export type ConfigurationError = InstanceType<typeof ConfigurationError>;
