// From the keys and values of a line to a record.
import { parseObject } from "../../internal/http/response.ts";
import { isObject } from "../../internal/options.ts";
import { fieldKey } from "../../internal/record/entry.ts";
import { findError } from "../../internal/record/errors.ts";
import { display } from "../../internal/values/display.ts";
import { put } from "../../internal/values/markers.ts";
import type { Fields, Level } from "../../log/types.ts";
import type { OwnKeys } from "../formats/_own_keys.ts";
import { levelOf } from "./_levels.ts";
import { findOwnKeys } from "./_own_keys.ts";
import { type Stamp, stampOf } from "./_stamps.ts";

export interface ReadRecord {
  /** Undefined if the line has none, or one of the writer's own making. */
  level: Level | undefined;
  stamp: Stamp | undefined;
  name: string;
  message: string;
  fields: Fields;
  /** The line's keys and values as they stand, unless a host has added to the record. */
  data?: Fields;
  /** Whether the kit may have written it, whose times are UTC unless it is told otherwise. */
  isKitOrder?: boolean;
  /** Whether the line is made for people already. */
  isText?: boolean;
}

/** Written out, because the engine can then skip ahead, where `\d{16}` tries every place. */
const SIXTEEN_DIGITS = /\d\d\d\d\d\d\d\d\d\d\d\d\d\d\d\d/;

/** The object that a text holds, perhaps as an item of a list. Undefined for anything else. */
export function parseJson(text: string): Fields | undefined {
  if (text[0] !== "{") return undefined;
  let json = text.trimEnd();
  if (json.endsWith(",")) json = json.slice(0, -1);
  if (!json.endsWith("}")) return undefined;
  const hasLongNumber = SIXTEEN_DIGITS.test(json) && /[:,[]\s*-?\d{16}/.test(json);
  return (hasLongNumber ? undefined : parseObject(json)) ?? parseObject(quotingNumbers(json));
}

/**
 * Puts in quotes the numbers that JSON would lose: long integers, which would be shown with other
 * digits, and the `NaN` and `Infinity` that Python writes.
 */
function quotingNumbers(json: string): string {
  return json.replace(
    /"[^"\\]*(?:\\.[^"\\]*)*"?|-?(?:\d[\d.eE+-]*|Infinity)|NaN/g,
    (token) => /^-?(\d{16,}|Infinity|NaN)$/.test(token) ? `"${token}"` : token,
  );
}

/**
 * The record in a line's data, which takes two of a level, a time and a message.
 *
 * @param text The line that `data` was parsed from.
 */
export function recordIn(
  data: Fields,
  text: string,
  rename: Partial<OwnKeys>,
): ReadRecord | undefined {
  const line = withDottedKeys(data, rename);
  const keys = Object.keys(line);
  const values = rename.level || rename.time ? line : withPinosOwn(line, text);
  const own = findOwnKeys(values, keys, rename);
  const valueAt = (key: string | undefined) => key === undefined ? undefined : values[key];

  const level = levelOf(valueAt(own.level));
  const stamp = own.time === undefined ? undefined : stampOf(valueAt(own.time));
  const hasMessage = own.msg !== undefined;
  const isRecord = level
    ? hasMessage || stamp
    : hasMessage && (own.level !== undefined || stamp?.times.length);
  if (!isRecord) return undefined;

  // A message that is an object, or a name that is no text, stays among the fields.
  const [name, message] = [valueAt(own.logger), valueAt(own.msg)];
  const nameKey = typeof name === "string" && name !== "" ? own.logger : undefined;
  const messageKey = isObject(message) ? undefined : own.msg;
  const isOwn = (key: string) =>
    key === messageKey || key === own.level || key === own.time || key === nameKey;
  const isBunyan = line.v === 0 && typeof values.level === "number"; // `v` is its format's version
  const fields: Fields = {};
  for (const key of keys) {
    const value = line[key];
    if (isOwn(key) && value === values[key] || isBunyan && key === "v") continue;
    put(fields, key.startsWith("fields.") ? movedFrom(key, isOwn) : key, value);
  }
  restoreFields(fields, own);
  return {
    level,
    stamp,
    name: nameKey === undefined ? "" : name as string,
    message: messageKey === undefined ? "" : display(message ?? ""),
    fields,
    data,
    isKitOrder: own.isKitOrder,
  };
}

/** The name that a field had before it was moved out of the way of a line's own key. */
function movedFrom(key: string, isOwn: (key: string) => boolean): string {
  return isOwn(key.replace(/^(?:fields\.)+/, "")) ? key.slice("fields.".length) : fieldKey(key)!;
}

/** pino writes its own keys first, and then a field of the same name, which is the one that parses. */
function withPinosOwn(line: Fields, text: string): Fields {
  const start = /^\{"level":(?:(\d+)|"([a-z]+)"),(?:"time":(?:(\d{1,15})|"([^"\\]*)")[,}])?/.exec(
    text,
  );
  if (!start) return line;
  const level = start[2] ?? Number(start[1]);
  const time = start[4] ?? (start[3] === undefined ? line.time : Number(start[3]));
  return level === line.level && time === line.time ? line : { ...line, level, time };
}

// Gives fields back the names and shapes that ECS, GELF, the clouds and pino have taken from them.

const GOOGLE = "logging.googleapis.com/";

/** Where ECS and winston's `logstash()` and `metadata()` put a line's own keys inside an object. */
const NESTED_KEYS = ["log.level", "log.logger", "@fields.level", "metadata.timestamp"];

/** The line, with each own key that stands inside an object moved out, under its dotted path. */
function withDottedKeys(data: Fields, rename: Partial<OwnKeys>): Fields {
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
function restoreFields(fields: Fields, { level: levelKey, msg }: Partial<OwnKeys>): void {
  if (fields.err !== undefined) fields.err = withKitErrorKeys(fields.err);
  if (levelKey === "log.level") fromEcs(fields);
  else if (levelKey === "severity") fromGoogle(fields);
  if (msg === "short_message") fromGelf(fields);
  if (fields.errorType !== undefined) fromLambda(fields);
}

function fromGelf(fields: Fields): void {
  for (const key of Object.keys(fields)) if (/^_./.test(key)) move(fields, key, key.slice(1));
}

/** Lambda spreads an error over three keys, with its stack as a list of lines. */
function fromLambda(fields: Fields): void {
  const { errorType: name, errorMessage: message } = fields;
  if (typeof name !== "string" || typeof message !== "string" || "error" in fields) return;
  const key = ["stackTrace", "stack"].find((key) => Array.isArray(fields[key]));
  fields.error = { name, message, ...key && { stack: (fields[key] as unknown[]).join("\n") } };
  for (const taken of ["errorType", "errorMessage", ...key ? [key] : []]) delete fields[taken];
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
