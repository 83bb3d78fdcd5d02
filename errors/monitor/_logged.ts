// Errors as they stand in a log record.
import { isObject } from "../../internal/options/rules.ts";
import { peek } from "../../internal/values/peek.ts";
import { rootCause } from "../chain/root_cause.ts";

/** A record's `error` field, which a logger's groups may have nested. */
export function errorIn(fields: unknown, depth = 4): unknown {
  if (!isObject(fields) || Array.isArray(fields) || depth === 0) return undefined;
  if (depth === 4 ? fields.error : isObject(fields.error)) return fields.error;
  for (const key in fields) {
    const error = errorIn(fields[key], depth - 1);
    if (error !== undefined) return error;
  }
  return undefined;
}

/** Whether a request's closing record only mentions an error that has a record of its own. */
export function wasLoggedBefore(error: unknown): boolean {
  return peek(rootCause(error), "logged") === true;
}
