import type { ToResponseOptions } from "../wire/types.ts";
import { toJsonRpcError } from "./to_json_rpc_error.ts";

/** The result of an MCP tool that failed. */
export type ToolResult = {
  /** The call is over. */
  resultType: "complete";
  /** The tool failed. */
  isError: true;
  /** One text, which is a JSON object. */
  content: { type: "text"; text: string }[];
};

/**
 * Turns anything that was thrown into an MCP tool's `isError` result, from which a model can
 * correct itself. It shows what {@linkcode toJsonRpcError} shows, with the message as `error`.
 *
 * The text is JSON, so that no value in a message can pass for a hint. There is no
 * `structuredContent`, which a client would check against the tool's output schema.
 *
 * @example
 * ```ts
 * import { RateLimitedError, toToolResult } from "@scope/kit/errors";
 * import { assertEquals } from "@std/assert";
 *
 * const { content } = toToolResult(new RateLimitedError("slow down", { retryAfter: 2000 }));
 * assertEquals(JSON.parse(content[0].text), {
 *   error: "slow down",
 *   status: 429,
 *   code: "RATE_LIMITED",
 *   retryable: true,
 *   retryAfterMs: 2000,
 * });
 * ```
 */
export function toToolResult(error: unknown, options?: ToResponseOptions): ToolResult {
  const { message, data: { retryAfter, ...data } } = toJsonRpcError(error, options);
  // A model has only the name to tell the unit by.
  const text = JSON.stringify({ error: message, ...data, retryAfterMs: retryAfter });
  return { resultType: "complete", isError: true, content: [{ type: "text", text }] };
}
