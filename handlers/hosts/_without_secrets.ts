import { isObject } from "../../internal/options.ts";
import { snapshot } from "../../internal/record/record_of.ts";
import { makeRules } from "../../internal/record/rules.ts";
import { NO_REDACTION } from "../../internal/secrets/redaction.ts";
import { isError } from "../../internal/values/brand.ts";
import { put, setHidden } from "../../internal/values/markers.ts";
import { tagOf } from "../../internal/values/peek.ts";
import { insideOf } from "../../log/internal.ts";
import type { Logger } from "../../log/types.ts";

/** A thrown value that a runtime may print: itself if it holds no secret, and otherwise a copy. */
export function withoutSecrets(thrown: unknown, logger: Logger): unknown {
  const rules = insideOf(logger)?.rules;
  if (rules === undefined) return thrown;
  const data = snapshot(thrown, rules);
  const bare = makeRules(NO_REDACTION, undefined, rules.maxDepth, rules.maxBytes);
  if (JSON.stringify(data) === JSON.stringify(snapshot(thrown, bare))) return thrown;
  if (!isError(thrown) || !isObject(data)) return data;
  const copy = new Error();
  // The getters of a DOMException work only on a real one.
  if (tagOf(thrown) === "Error") Object.setPrototypeOf(copy, Object.getPrototypeOf(thrown));
  for (const [key, value] of Object.entries(data)) {
    (/^(name|message|stack|cause)$/.test(key) ? setHidden : put)(copy, key, value);
  }
  return copy;
}
