/**
 * One error that travels whole: from the `throw`, into the log, out as an HTTP response and back
 * into the client as the same class.
 *
 * ```ts
 * import { defineError, fromResponse, is, toResponse, wrap } from "@scope/kit/errors";
 * import { assert } from "@std/assert";
 *
 * const UserNotFound = defineError("UserNotFound", {
 *   message: "user {id} not found",
 *   code: "USER_NOT_FOUND",
 *   category: "not_found",
 * });
 *
 * const response = toResponse(wrap(new UserNotFound({ id: 7 }), "loading profile"));
 * assert(is(await fromResponse(response, [UserNotFound]), UserNotFound));
 * ```
 *
 * @module
 */

export * from "./agents/from_json_rpc_error.ts";
export * from "./agents/to_json_rpc_error.ts";
export * from "./agents/to_tool_result.ts";
export * from "./chain/chain.ts";
export * from "./chain/find.ts";
export * from "./chain/full_message.ts";
export * from "./chain/has_tag.ts";
export * from "./chain/is.ts";
export * from "./chain/is_retryable.ts";
export * from "./chain/is_timeout.ts";
export * from "./chain/match.ts";
export * from "./chain/root_cause.ts";
export * from "./chain/status_of.ts";
export { type ErrorSummary, summarize } from "./chain/summarize.ts";
export * from "./context/context_key.ts";
export * from "./context/error_factory.ts";
export * from "./define_error.ts";
export * from "./flow/retry.ts";
export type { Attempt, RetryEvent, RetryOptions } from "./flow/retry_options.ts";
export * from "./flow/steps.ts";
export { KitError } from "./kit_error.ts";
export * from "./many/error_collector.ts";
export * from "./many/join.ts";
export * from "./monitor/create_monitor.ts";
export * from "./monitor/types.ts";
export * from "./options.ts";
export * from "./stack/caller_of.ts";
export * from "./stack/format_error.ts";
export { type Frame, frames } from "./stack/frames.ts";
export * from "./standard.ts";
export { toError } from "./to_error.ts";
export * from "./wire/deserialize.ts";
export * from "./wire/from_response.ts";
export * from "./wire/serialize.ts";
export * from "./wire/to_response.ts";
export * from "./wire/types.ts";
export * from "./wrap.ts";
