// What a client is shown of the one layer that is meant for it, with its secrets hidden.
import { registry } from "../../internal/globals/registry.ts";
import { forExit } from "../../internal/secrets/exits.ts";
import { mask } from "../../internal/secrets/mask.ts";
import type { Redaction } from "../../internal/secrets/redaction.ts";
import { display } from "../../internal/values/display.ts";
import { REDACTED } from "../../internal/values/markers.ts";
import { peek } from "../../internal/values/peek.ts";
import type { Layer } from "../_fields.ts";
import { paramsOf } from "../_params.ts";
import { fieldOf } from "../chain/_verdict.ts";
import { messageForClient } from "../many/_members.ts";
import { copiesIn, toJsonSafe } from "./_json.ts";

/** A member that does not apply is `undefined`. */
type Exposed = { message?: string; [member: string]: unknown };

/** Lets `toJSON` show this too. An error does not import it, because that would bring the rules. */
export function shareExposed(): typeof exposedFields {
  registry().exposed ??= (error, layer) => exposedFields(error, layer as Layer, forExit());
  return exposedFields;
}

/** @param line Gives the translation of the layer's message, or of the part that a suffix names. */
function exposedFields(
  error: unknown,
  layer: Layer,
  redaction: Redaction,
  line?: (suffix: string) => string | undefined,
): Exposed {
  const params = Object.entries(paramsOf(layer));
  const copies = copiesIn(error, redaction);
  const secrets = params.filter(([name, value]) => redaction.judge(name)?.(value));
  for (const [, value] of secrets) copies.addNamed(value);
  // Not the user's patterns: an address that the log must not have may be the client's own.
  const inText = copies.beside(redaction.inKey, true);
  const shown = (value: unknown) =>
    toJsonSafe(value, { messagesOnly: true, redaction: { ...redaction, inText } });

  const message = mask(messageForClient(layer), inText);
  const translated = line?.(".message") ?? line?.("");
  const shownParams = params.map((param) => {
    const data = shown(param[1]);
    // The words around a value may have made it a secret, so it must be one that the message shows.
    const isShown = !secrets.includes(param) && message.includes(display(data));
    return [param[0], isShown ? data : REDACTED];
  });
  return {
    message: translated === undefined ? message : mask(translated, inText),
    params: params.length > 0 ? Object.fromEntries(shownParams) : undefined,
    ...shown({
      help: line?.(".help") ?? fieldOf(layer, "help"),
      suggestion: line?.(".suggestion") ?? fieldOf(layer, "suggestion"),
      docs: fieldOf(layer, "docs"),
      details: peek(layer, "details"),
    }) as object,
  };
}
