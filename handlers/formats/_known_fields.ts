// The fields that other formats have places of their own for.
import { integer, isObject } from "../../internal/options.ts";
import type { Frame } from "../../internal/stack.ts";
import { put } from "../../internal/values/markers.ts";
import type { Fields } from "../../log/types.ts";

export interface Trace {
  traceId?: string;
  spanId?: string;
  traceFlags?: number;
  /** The other fields, and an id that is not a valid one. They may be the record's own object. */
  rest: Fields;
}

/**
 * Takes the W3C ids out of a record's fields, for a format that has a place of its own for them.
 */
export function splitTrace(fields: Fields): Trace {
  const traceId = idIn(fields.traceId, 32);
  if (traceId === undefined) {
    return { traceId, spanId: undefined, traceFlags: undefined, rest: fields };
  }
  const spanId = idIn(fields.spanId, 16);
  const traceFlags = FLAGS.test(fields.traceFlags) ? fields.traceFlags as number : undefined;
  const rest = without(
    fields,
    (key) =>
      key === "traceId" || key === "spanId" && spanId !== undefined ||
      key === "traceFlags" && traceFlags !== undefined,
  );
  return { traceId, spanId, traceFlags, rest };
}

const FLAGS = /* @__PURE__ */ integer(0, 255);

function idIn(id: unknown, length: number): string | undefined {
  return typeof id === "string" && id.length === length && /^(?!0+$)[\da-f]+$/.test(id)
    ? id
    : undefined;
}

/** A copy of some fields without those that a format has taken. `delete` would make it slow to read. */
export function without(fields: Fields, isTaken: (key: string) => boolean): Fields {
  const rest = {};
  for (const key of Object.keys(fields)) if (!isTaken(key)) put(rest, key, fields[key]);
  return rest;
}

/** The field that `source: true` adds, if `source` is that. */
export function sourceIn({ source }: Fields): Frame | undefined {
  return isObject(source) && typeof source.file === "string" && typeof source.line === "number" &&
      typeof source.column === "number"
    ? source as unknown as Frame
    : undefined;
}

/** The same fields, with the one that `source: true` adds as `main.ts:16`, for people to read. */
export function withShortSource(fields: Fields): Fields {
  const source = sourceIn(fields);
  // With other members it is the program's own field, and shortening it would lose them.
  if (!source || Object.keys(source).some((key) => !/^(function|file|line|column)$/.test(key))) {
    return fields;
  }
  const name = source.file.replace(/\?.*/s, "").split(/[/\\]/).at(-1);
  return { ...fields, source: `${name || source.file}:${source.line}` };
}

export interface ClosingFields {
  method: string;
  path: string;
  status: number;
  durationMs: number;
}

/** The fields of the record that ends a request, if this is one. */
export function requestIn(message: string, fields: Fields): ClosingFields | undefined {
  return message === "request" && typeof fields.method === "string" &&
      typeof fields.path === "string" && typeof fields.status === "number" &&
      typeof fields.durationMs === "number"
    ? fields as unknown as ClosingFields
    : undefined;
}
