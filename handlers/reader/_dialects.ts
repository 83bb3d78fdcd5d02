// Gives fields back the names and shapes that ECS, Google Cloud and pino have taken from them.
import { isObject } from "../../internal/options.ts";
import { findError } from "../../internal/record/find_error.ts";
import { put } from "../../internal/values/markers.ts";
import type { Fields } from "../../log/types.ts";
import type { OwnKeys } from "../formats/_own_keys.ts";

const GOOGLE = "logging.googleapis.com/";

/** Where ECS and winston's `logstash()` and `metadata()` put a line's own keys inside an object. */
const NESTED_KEYS = ["log.level", "log.logger", "@fields.level", "metadata.timestamp"];

/** The line, with each own key that stands inside an object moved out, under its dotted path. */
export function withDottedKeys(data: Fields, rename: Partial<OwnKeys>): Fields {
  const hasNested = isObject(data.log) || isObject(data["@fields"]) || isObject(data.metadata);
  const renamed = Object.values(rename);
  if (!hasNested && renamed.length === 0) return data;
  // Beside a level and a time of the usual names, such an object is only a field.
  const usual = hasNested && !("level" in data && "time" in data) ? NESTED_KEYS : [];
  for (const path of [...renamed, ...usual]) {
    if (!path?.includes(".") || Object.hasOwn(data, path)) continue;
    const [rest, value] = takenOut(data, path.split("."));
    if (value !== undefined) data = { ...rest, [path]: value };
  }
  return data;
}

/** A copy of an object without the value at a path, and that value. */
function takenOut(object: Fields, [key, ...deeper]: string[]): [Fields, unknown] {
  if (!Object.hasOwn(object, key)) return [object, undefined];
  const { [key]: inner, ...others } = object;
  if (deeper.length === 0) return [others, inner];
  if (!isObject(inner)) return [object, undefined];
  const [rest, value] = takenOut(inner, deeper);
  return [Object.keys(rest).length > 0 ? { ...object, [key]: rest } : others, value];
}

/** Changes the fields of one line in place. */
export function restoreFields(fields: Fields, levelKey: string | undefined): void {
  if (fields.err !== undefined) fields.err = withKitErrorKeys(fields.err);
  if (levelKey === "log.level") fromEcs(fields);
  else if (levelKey === "severity") fromGoogle(fields);
}

function fromEcs(fields: Fields): void {
  delete fields["ecs.version"];
  move(fields, "trace.id", "traceId");
  move(fields, "span.id", "spanId");
  if (fields.error !== undefined) fields.error = withKitErrorKeys(fields.error);
  for (const key of Object.keys(fields)) {
    if (key.startsWith("fields.")) move(fields, key, key.slice("fields.".length));
  }
}

function fromGoogle(fields: Fields): void {
  const trace = fields[`${GOOGLE}trace`];
  if (typeof trace === "string" && move(fields, `${GOOGLE}trace`, "traceId")) {
    fields.traceId = trace.slice(trace.lastIndexOf("/") + 1);
  }
  move(fields, `${GOOGLE}spanId`, "spanId");
  // The stack is written a second time, for Error Reporting.
  const { stack_trace: copy } = fields;
  const stack = typeof copy === "string" && findError(fields)?.error.stack;
  if (typeof stack === "string" && (copy as string).endsWith(stack)) delete fields.stack_trace;
}

/** Renames a field, if it is there and the new name is free. */
function move(fields: Fields, from: string, to: string): boolean {
  if (!Object.hasOwn(fields, from) || Object.hasOwn(fields, to)) return false;
  put(fields, to, fields[from]);
  return delete fields[from];
}

/** pino and ECS write an error's name as `type`, and ECS its stack as `stack_trace`. */
function withKitErrorKeys(error: unknown): unknown {
  if (!isObject(error) || typeof error.type !== "string" || "name" in error) return error;
  const { type: name, ...rest } = error;
  const restored = { name, ...rest };
  move(restored, "stack_trace", "stack");
  return restored;
}
