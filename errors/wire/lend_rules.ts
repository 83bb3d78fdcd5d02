// What an error shows of itself where the program has the rules for secrets. An error does not import
// this, because that would bring the rules into every bundle. It asks the registry.
import { registry } from "../../internal/globals/registry.ts";
import { isObject } from "../../internal/options.ts";
import { forExit } from "../../internal/secrets/exits.ts";
import { mask } from "../../internal/secrets/mask.ts";
import type { Redaction } from "../../internal/secrets/redaction.ts";
import { display } from "../../internal/values/display.ts";
import { put, REDACTED, setHidden } from "../../internal/values/markers.ts";
import { looksLikeError, peek } from "../../internal/values/peek.ts";
import { blankError } from "../_base.ts";
import type { Layer } from "../_fields.ts";
import { paramsOf } from "../_params.ts";
import { fieldOf } from "../chain/_verdict.ts";
import { messageForClient } from "../many/_aggregate.ts";
import { copiesIn, toMaskedJson } from "./_masked_json.ts";

/**
 * Lets every error and call use the rules. Whatever writes or answers calls this.
 *
 * @returns What it was called for, so that a bundler keeps a call at the top of a module.
 */
export function lendRules(): typeof exposedFields {
  const shared = registry();
  shared.exposed ??= (error, layer) => exposedFields(error, layer as Layer, forExit());
  shared.printed ??= (error) => asErrors(toMaskedJson(error, forExit()), true);
  shared.findSecrets ??= (text) => forExit().inKey(text);
  return exposedFields;
}

/** A member that does not apply is `undefined`. */
type Exposed = { message?: string; [member: string]: unknown };

/**
 * What a client is shown of the one layer that is meant for it, with its secrets hidden.
 *
 * @param line Gives the translation of the layer's message, or of the part that a suffix names.
 */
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
    toMaskedJson(value, { ...redaction, inText }, { messagesOnly: true });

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

/** Makes plain errors of an error's masked data, which the runtime prints as it does any. */
function asErrors(data: unknown, errorExpected: boolean): unknown {
  if (Array.isArray(data)) return data.map((item) => asErrors(item, errorExpected));
  if (!isObject(data)) return data;
  const isError = looksLikeError(data) && (errorExpected || typeof data.stack === "string");
  // The runtimes print the name of an error's class, so the copy gets a class of that name.
  const name = `${isError && data.name}`;
  const copy = isError ? blankError({ [name]: class extends Error {} }[name].prototype) : {};
  for (const [key, value] of Object.entries(data)) {
    const item = asErrors(value, isError && (key === "cause" || key === "errors"));
    (isError && /^(name|message|stack)$/.test(key) ? setHidden : put)(copy, key, item);
  }
  return copy;
}
