// What OTLP's two encodings share.
import { pairsBeside } from "../../../../internal/record/entry.ts";
import { findError, replacing } from "../../../../internal/record/errors.ts";
import type { Fields, Level } from "../../../../log/types.ts";
import { stackTraceOf } from "../../../formats/_errors.ts";
import type { Stored } from "../../_bytes.ts";
import type { Protocol } from "../../_http.ts";

export type Encoding = Pick<Protocol<Stored>, "contentType" | "encode" | "body">;

/**
 * The first number of each of OpenTelemetry's ranges, and the last for the kit's two extra levels.
 */
export const SEVERITIES: Record<Level, number> = {
  trace: 1,
  debug: 5,
  verbose: 8,
  info: 9,
  warn: 13,
  error: 17,
  critical: 20,
  fatal: 21,
};

/** A record's attributes: its fields, with its error as `exception.*`. */
export function withException(fields: Fields): Fields {
  const found = findError(fields);
  if (!found) return fields;
  const { name, message, stack: _, ...others } = found.error;
  const exception = {
    "exception.type": name,
    "exception.message": message,
    "exception.stacktrace": stackTraceOf(found.error),
  };
  // Its code, context and causes have no attributes of their own.
  const rest = replacing(fields, found.path, Object.keys(others).length > 0 ? others : undefined);
  return {
    ...Object.fromEntries(pairsBeside(rest, (key) => Object.hasOwn(exception, key))),
    ...exception,
  };
}
