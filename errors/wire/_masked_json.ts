// The serializer's copy with its secrets hidden, for what shows an error without a logger.
import { Copies } from "../../internal/secrets/copies.ts";
import { isSecretItem } from "../../internal/secrets/keys/items.ts";
import { mask } from "../../internal/secrets/mask.ts";
import type { Redaction } from "../../internal/secrets/redaction.ts";
import { forLogWith } from "../../internal/values/foreign.ts";
import { type CopyOptions, type Hider, toJsonSafe } from "./_json.ts";

// Where values are only read for their secrets, which a validator or a driver has near the top.
const MAX_SEARCHED = 10_000;

export function toMaskedJson(root: unknown, redaction: Redaction, options?: CopyOptions): unknown {
  const found: Found = {};
  const copy = () => toJsonSafe(root, { ...options, hider: hiderOf(redaction, found) });
  const data = copy();
  if (found.copies === undefined) return data;
  // Again, because a hidden value's copies may have come before it.
  options?.notes?.splice(0);
  return copy();
}

/** The values in an error whose copies must be hidden, for what shows only its messages. */
export function copiesIn(error: unknown, redaction: Redaction): Copies {
  const copies = new Copies();
  toJsonSafe(error, { hider: hiderOf(redaction, { copies }), budget: MAX_SEARCHED });
  return copies;
}

/** The hidden values that the data may repeat, once there are any. */
type Found = { copies?: Copies };

function hiderOf(redaction: Redaction, found: Found): Hider {
  const { inText } = redaction;
  return {
    forLog: forLogWith(redaction),
    scalar(value) {
      if (typeof value === "number") return found.copies?.inNumber(value) ?? value;
      if (typeof value !== "string") return value;
      return mask(value, found.copies?.beside(inText, true) ?? inText);
    },
    key(key) {
      const name = mask(key, inText);
      return name === key && found.copies ? found.copies.inKey(key) : name;
    },
    member(key, value, owner, ownerKey) {
      const rule = redaction.ruleFor(key);
      if (!rule?.hides(value, owner, ownerKey)) return value;
      return rule.conceal(value, owner, () => found.copies ??= new Copies());
    },
    hidesItem: (...args) => isSecretItem(...args, redaction),
  };
}
