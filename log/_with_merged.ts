import { isObject } from "../internal/options.ts";
import { put } from "../internal/values/markers.ts";
import { peek } from "../internal/values/peek.ts";
import { isPlain } from "../internal/values/resolve.ts";
import { merge, toFields } from "./_arguments.ts";
import { KitLogger } from "./_logger.ts";
import type { Fields, Logger } from "./types.ts";

/** `logger.with(fields)`, but an object adds to the one that is bound under its key, at any depth. */
export function withMerged(logger: Logger, fields: object): Logger {
  const origin = KitLogger.originOf(logger);
  if (!origin) return logger.with(fields);
  const bound = origin.groups.reduce<unknown>(peek, origin.bound);
  return logger.with(added(bound, toFields(fields, origin.family.rules)));
}

/** `later`, with each of its objects on top of `earlier`'s. That is a record's data, so it has an end. */
function added(earlier: unknown, later: Fields | undefined): Fields {
  const fields = merge(undefined, later);
  for (const [key, value] of Object.entries(fields)) {
    const old = peek(earlier, key);
    if (isLiteral(old) && isLiteral(value)) put(fields, key, merge(old, added(old, value)));
  }
  return fields;
}

function isLiteral(value: unknown): value is Fields {
  try {
    return isObject(value) && isPlain(value);
  } catch {
    return false; // a revoked proxy
  }
}
