import { titleOf } from "../../internal/http/statuses.ts";
import { isObject, OBJECT } from "../../internal/options.ts";
import { messageOf, peek } from "../../internal/values/peek.ts";
import { mcpStatusOf } from "../chain/_foreign.ts";
import type { KitError } from "../kit_error.ts";
import type { ErrorClass } from "../options.ts";
import { toJsonSafe } from "../wire/_json.ts";
import { MEMBERS, upstreamError } from "../wire/_upstream.ts";

const STATUSES: Record<number, number> = {
  [-32700]: 400,
  [-32600]: 400,
  [-32601]: 501,
  [-32602]: 400,
  // MCP: a missing resource before 2026, then three faults in the request itself.
  [-32002]: 404,
  [-32020]: 400,
  [-32021]: 400,
  [-32022]: 400,
};

/**
 * Reads a JSON-RPC error, a whole response that has one, or what the MCP SDK's client throws. As
 * with {@linkcode fromResponse}, the result is of the class among `classes` that the server threw,
 * or else a {@linkcode KitError}, and it has `upstream: true`. The JSON-RPC code is its `rpcCode`.
 *
 * Any value will do. What is not understood goes to `context.data`.
 *
 * @example
 * ```ts
 * import { fromJsonRpcError, NotFoundError, toJsonRpcError } from "@scope/kit/errors";
 * import { assert, assertEquals } from "@std/assert";
 *
 * const sent = toJsonRpcError(new NotFoundError("no such tool"));
 * const error = fromJsonRpcError(sent, [NotFoundError]);
 * assert(error instanceof NotFoundError);
 * assertEquals([error.message, error.rpcCode], ["no such tool", -32602]);
 * ```
 */
export function fromJsonRpcError(
  error: unknown,
  classes: readonly ErrorClass<KitError>[] = [],
): KitError {
  const source = peek(error, "code") === undefined ? peek(error, "error") ?? error : error;
  const code = peek(source, "code");
  const rpcCode = Number.isInteger(code) ? code as number : undefined;
  const text = messageOf(source ?? "").replace(/^(?:MCP error -?\d+: ){1,2}/, "");
  // The copy bounds the data's depth and size.
  const data = toJsonSafe(peek(source, "data"));
  const members = OBJECT.test(data) ? data as Record<string, unknown> : {};
  const status = isFailure(members.status)
    ? members.status
    : mcpStatusOf(source) ?? statusFor(rpcCode ?? 0);
  return upstreamError({
    message: text || titleOf(status),
    options: {
      status,
      rpcCode,
      context: data === undefined || data === members ? undefined : { data },
      cause: rpcCode === undefined && isObject(error) ? error : undefined,
    },
    members,
    accepted: [...MEMBERS, "retryAfter"],
    restKey: "data",
    here: new Error(),
  }, classes);
}

function isFailure(status: unknown): status is number {
  return Number.isInteger(status) && status as number >= 400 && status as number < 600;
}

function statusFor(code: number): number {
  return STATUSES[code] ?? (isFailure(code) ? code : 500);
}
