// The fields that other formats have places of their own for.
import { integer, isObject } from "../../internal/options/rules.ts";
import type { Frame } from "../../internal/stack/parse.ts";
import type { Fields } from "../../log/types.ts";

export interface Trace {
  traceId?: string;
  spanId?: string;
  traceFlags?: number;
  /** The other fields, and an id that is not a valid one. */
  rest: Fields;
}

/**
 * Takes the W3C ids out of a record's fields, for a format that has a place of its own for them.
 */
export function splitTrace(fields: Fields): Trace {
  const trace: Trace = { rest: { ...fields } };
  const take = (key: "traceId" | "spanId" | "traceFlags", valid: boolean) => {
    if (!valid) return;
    Object.assign(trace, { [key]: fields[key] });
    delete trace.rest[key];
  };
  const isId = (id: unknown, length: number) =>
    typeof id === "string" && id.length === length && /^(?!0+$)[\da-f]+$/.test(id);
  take("traceId", isId(fields.traceId, 32));
  take("spanId", !!trace.traceId && isId(fields.spanId, 16));
  take("traceFlags", !!trace.traceId && integer(0, 255)[1](fields.traceFlags));
  return trace;
}

/** Removes and returns the field that `source: true` adds, if it is that. */
export function takeSource(rest: Fields): Frame | undefined {
  const { source } = rest;
  if (!isObject(source) || typeof source.file !== "string" || typeof source.line !== "number") {
    return undefined;
  }
  if (typeof source.column !== "number") return undefined;
  delete rest.source;
  return source as unknown as Frame;
}
