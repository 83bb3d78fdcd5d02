// What a failure means to a script: the user's mistake, the program's, or neither.
import { membersOf } from "../../../errors/internal.ts";
import { chain } from "../../../errors/chain/chain.ts";
import { isRetryable } from "../../../errors/chain/is_retryable.ts";
import { statusOf } from "../../../errors/chain/status_of.ts";
import { KitError } from "../../../errors/kit_error.ts";
import { asError } from "../../../errors/to_error.ts";
import { isForeign } from "../../../internal/record/errors.ts";
import { messageOf, peek } from "../../../internal/values/peek.ts";

/** What was thrown, as an error. A `TypeError` of `parseArgs` in `node:util` is the user's mistake. */
export function asFailure(thrown: unknown): Error {
  const code = messageOf(peek(thrown, "code"));
  if (!code.startsWith("ERR_PARSE_ARGS_")) return asError(thrown);
  return new KitError(messageOf(thrown), { code, category: "validation" });
}

export function isInvalidInput(thrown: unknown): boolean {
  return [400, 422].includes(statusOf(asFailure(thrown)));
}

/** Whether the user has pressed Ctrl-C at a question of `node:readline`, which takes it as a key. */
export function isCtrlC(error: unknown): boolean {
  return peek(error, "name") === "AbortError" && messageOf(error) === "Aborted with Ctrl+C";
}

/** Whether the world has refused: a file, a permission, a connection, a time limit or a command. */
function isFromOutside(error: unknown): boolean {
  return messageOf(error).startsWith("Command failed") || peek(error, "syscall") !== undefined ||
    /^E[A-Z]+$/.test(messageOf(peek(error, "code"))) ||
    /^(NotCapable|PermissionDenied|NotFound|AbortError)$/.test(messageOf(peek(error, "name"))) ||
    isRetryable(error);
}

/**
 * Whether the layers of a logged error point to a mistake in the program, which takes a stack to
 * find. A kit error was foreseen, unless it only wraps one of the engine's complaints about code.
 */
export function isBug(layers: unknown[]): boolean {
  // An aggregate's members are each judged by themselves.
  if (layers.some((layer) => isFromOutside(layer) || membersOf(layer).length > 0)) return false;
  const own = layers.filter((layer) => !isForeign(layer) && peek(layer, "name") !== undefined);
  if (own.length === 0) return true;
  return own.every((layer) => (peek(layer, "category") ?? peek(layer, "status")) === undefined) &&
    layers.some((layer) => /^(Type|Reference|Range)Error$/.test(messageOf(peek(layer, "name"))));
}

/** Whether a failure says only that the work has obeyed its signal. */
export function isCausedBy(signal: AbortSignal, error: unknown): boolean {
  return signal.aborted &&
    chain(error).some((layer) => layer === signal.reason || peek(layer, "name") === "AbortError");
}
