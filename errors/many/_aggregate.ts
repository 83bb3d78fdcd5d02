import { setHidden } from "../../internal/values/markers.ts";
import { messageOf, peek } from "../../internal/values/peek.ts";
import { fullMessage } from "../chain/full_message.ts";
import { KitError } from "../kit_error.ts";
import type { KitErrorOptions } from "../options.ts";
import { MAX_NAMED } from "./_members.ts";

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
