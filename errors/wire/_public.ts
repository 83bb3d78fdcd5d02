// What a client may see of an error. HTTP, JSON-RPC and MCP all take it from here.
import { ambient, IS_UNSAFE, scopes } from "../../internal/globals/ambient.ts";
import { type Call, isTurnedAway, isUnsafeCall } from "../../internal/http/repeating.ts";
import { forExit } from "../../internal/secrets/exits.ts";
import { mask } from "../../internal/secrets/mask.ts";
import { REDACTION, type Redaction } from "../../internal/secrets/redaction.ts";
import { messageOf, peek } from "../../internal/values/peek.ts";
import type { Catalog } from "../../txt/translation/create_catalog.ts";
import type { Layer } from "../_fields.ts";
import { definitionOf } from "../_identity.ts";
import { paramsOf } from "../_params.ts";
import { isExhausted, isRetryableStatus, retryVerdictOf } from "../chain/_retryable.ts";
import { fieldOf, outermost, type Verdict } from "../chain/_verdict.ts";
import { chain } from "../chain/chain.ts";
import { asError } from "../to_error.ts";
import { toWire } from "./_json.ts";
import { toMaskedJson } from "./_masked_json.ts";
import { lendRules } from "./lend_rules.ts";
import type { ToResponseOptions } from "./types.ts";

/** A program that can answer with an error has the rules, so its errors may use them too. */
const exposedFields = /* @__PURE__ */ lendRules();

/** The members of a problem, after its status. Those that do not apply are `undefined`. */
export function publicFields(
  error: unknown,
  { status, layers, exposed }: Verdict,
  options: ToResponseOptions & { [REDACTION]?: Redaction },
): Record<string, unknown> & { detail?: string; retryable?: boolean } {
  const { requestId, debug, catalog, language } = options;
  const redaction = forExit(options[REDACTION]);
  const code = outermost(layers, "code");
  const name = peek(exposed, "name");
  const knownByCode = code !== undefined && code === definitionOf(exposed).code;
  const line = exposed && catalog && translator(exposed, catalog, catalog.detect(language));
  const all = chain(error);
  const isUnsafe = answersUnsafeCall(options.request);
  const retryable = retryVerdictOf(all, isUnsafe) ??
    (isUnsafe && isRetryableStatus(status) && !isTurnedAway(status) ? false : undefined);
  const { message, params, ...advice } = exposed
    ? exposedFields(error, exposed, redaction, line)
    : {};
  return {
    detail: message,
    params,
    code: typeof code === "string" ? mask(code, redaction.inKey) : code,
    // The client finds the class by its code. Only where that cannot work is the name sent.
    name: typeof name === "string" && name !== "KitError" && !knownByCode ? name : undefined,
    requestId: requestId ?? outermost(layers, "requestId"),
    correlationId: outermost(layers, "correlationId"),
    retryable,
    retriesExhausted: (retryable ?? isRetryableStatus(status)) && isExhausted(all) || undefined,
    ...advice,
    // Exactly `true`, because the text "false" from an environment variable is truthy.
    debug: debug === true
      ? toWire(asError(error), (whole, options) => toMaskedJson(whole, redaction, options))
      : undefined,
  };
}

/** Whether the request that is being answered, if it is known, must not be carried out twice. */
export function answersUnsafeCall(request: Call | undefined): boolean {
  return request ? isUnsafeCall(request) : scopes().some((ids) => ids?.[IS_UNSAFE]);
}

/** Finds a layer's lines under `errors.<code>`, or else under `errors.<name>`. */
function translator(layer: Layer, catalog: Catalog, language: string) {
  const ids = [fieldOf(layer, "code"), messageOf(peek(layer, "name"))].filter((id) =>
    id !== undefined
  );
  // Only what the error's own message shows: the rest of its context is not for clients.
  const values = paramsOf(layer);
  return (suffix: string): string | undefined => {
    const key = ids.map((id) => `errors.${id}${suffix}`).find((key) => catalog.has(language, key));
    try {
      return key && catalog.translate(language, key, values);
    } catch (error) {
      // A line that cannot be formatted must not cost the client its answer.
      ambient.log?.error("cannot translate an error", { error });
      return undefined;
    }
  };
}
