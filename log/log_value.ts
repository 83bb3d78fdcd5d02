import { LOG_VALUE } from "../internal/values/resolve.ts";

/**
 * The key of a method that says how an object is logged. It wins over `toJSON`, and its result is
 * redacted like any other value.
 *
 * On an error it also decides the message of `log.error(error)`, which is the result's `message`, or
 * else the error's name.
 *
 * @example
 * ```ts
 * import { log, logValue } from "@scope/kit/log";
 *
 * class User {
 *   constructor(readonly id: number, readonly email: string) {}
 *   [logValue]() {
 *     return { id: this.id };
 *   }
 * }
 * log.info("signed in", { user: new User(7, "ada@example.com") }); // INFO: signed in [user.id=7]
 * ```
 */
export const logValue: unique symbol = LOG_VALUE as never;
