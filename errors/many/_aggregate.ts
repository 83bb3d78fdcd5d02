import { titleOf } from "../../internal/http/statuses.ts";
import { setHidden } from "../../internal/values/markers.ts";
import { messageOf, peek } from "../../internal/values/peek.ts";
import { hasKitFields } from "../_fields.ts";
import { verdictOf } from "../chain/_verdict.ts";
import { chain } from "../chain/chain.ts";
import { fullMessage } from "../chain/full_message.ts";
import { KitError } from "../kit_error.ts";
import type { KitErrorOptions } from "../options.ts";

/** `errors(5): a; b; and 3 more` */
export function listMessage(errors: readonly Error[], total: number): string {
  const parts = errors.slice(0, MAX_NAMED).map((error) =>
    fullMessage(error) || messageOf(peek(error, "name"))
  );
  if (total > parts.length) {
    parts.push(`${parts.length > 0 ? "and " : ""}${total - parts.length} more`);
  }
  return `errors(${total}): ${parts.join("; ")}`;
}

export function aggregate(
  message: string,
  errors: readonly Error[],
  options: KitErrorOptions,
): KitError {
  const error = new KitError(message, options);
  setHidden(error, "errors", errors);
  return error;
}

// An aggregate's message quotes its members with all their causes. A client must not get those.

/** The most members that the default message names. All of them are in `errors`. */
const MAX_NAMED = 100;

/** An error's message, with each member that it quotes cut down to what is meant for a client. */
export function messageForClient(error: unknown, depth = 0): string {
  const message = messageOf(hasKitFields(error) && peek(error, "clientMessage") || error);
  const members = peek(error, "errors");
  if (!Array.isArray(members)) return message;
  let [result, from] = ["", 0];
  for (const member of members.slice(0, MAX_NAMED)) {
    const whole = fullMessage(member);
    const at = whole === "" ? -1 : message.indexOf(whole, from);
    if (at < 0) continue;
    result += message.slice(from, at) + memberForClient(member, depth);
    from = at + whole.length;
  }
  return result + message.slice(from);
}

/** The messages down to the exposed layer. A member that has no status shows only its own. */
function memberForClient(member: unknown, depth: number): string {
  const { status, layers, exposed } = verdictOf(member);
  const isOpen = status === 500 &&
    layers.every((layer) => (layer.status ?? layer.category ?? layer.expose) === undefined);
  if (!exposed && !isOpen || depth > 2) return titleOf(status);
  const all = chain(member);
  const shown = all.slice(0, exposed ? all.indexOf(exposed) + 1 : 1)
    .map((layer) => messageForClient(layer, depth + 1));
  return [...new Set(shown)].filter(Boolean).join(": ");
}
