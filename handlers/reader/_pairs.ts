// Reads `key=value` text: logfmt, and the fields of the kit's text and syslog formats.
import { isObject } from "../../internal/options.ts";
import { isReserved } from "../../internal/record/entry.ts";
import { put } from "../../internal/values/markers.ts";
import type { Fields, Level } from "../../log/types.ts";
import type { OwnKeys } from "../formats/_own_keys.ts";
import { NAMES } from "./_own_keys.ts";
import { type ReadRecord, recordIn } from "./_records.ts";

const PAIR = /([^\s"=]+)(?:=(?:"([^"\\]*(?:\\.[^"\\]*)*)"|([^\s"]\S*|)))?(?:\s+|$)/y;
const MAX_DEPTH = 64;
/** More than a record of the usual 256 KiB can hold. A million pairs would take seconds to show. */
const MAX_PAIRS = 70_000;

export function logfmtRecord(text: string, rename: Partial<OwnKeys>): ReadRecord | undefined {
  const data = /^[\w@$./-]+=/.test(text) ? parsePairs(text) : undefined;
  const record = data && recordIn(data, text, rename);
  if (record) record.fields = nested(record.fields);
  return record;
}

/** `[app/db] INFO: `, or with nested names `[app]→[db] INFO: `. */
const TEXT_START =
  /^(?:\[(\S{1,200})\] )?(TRACE|DEBUG|VERBOSE|INFO|WARN|ERROR|CRITICAL|FATAL):(?: |$)/;

/** A line of the kit's text format. */
export function textRecord(text: string): ReadRecord | undefined {
  const [start, name = "", label] = TEXT_START.exec(text) ?? [];
  if (start === undefined) return undefined;
  return {
    level: label.toLowerCase() as Level,
    stamp: undefined,
    name: name.replaceAll("]→[", "/"),
    ...readTextBody(text.slice(start.length)),
    isText: true,
    isKitOrder: true,
  };
}

/** Splits `message [user=alice status=200]`. A message that could pass for fields has quotes. */
export function readTextBody(text: string): { message: string; fields: Fields } {
  const [, quoted] = /^"([^"\\]*(?:\\.[^"\\]*)*)"(?: \[|$)/.exec(text) ?? [];
  const end = quoted === undefined ? text.search(/(?:^| )\[[^\s"=]{1,999}=/) : quoted.length + 2;
  const data = end >= 0 && text.endsWith("]")
    ? parsePairs(text.slice(text.indexOf("[", end) + 1, -1))
    : undefined;
  if (!data && end < text.length) return { message: text, fields: {} };
  return {
    message: quoted === undefined ? text.slice(0, end) : unescaped(quoted),
    fields: nested(data ?? {}),
  };
}

/** Undefined for a text that is not all pairs. */
function parsePairs(text: string): Fields | undefined {
  const data: Fields = {};
  /** The last key, if its value has no quotes and may go on after a space. */
  let open: string | undefined;
  PAIR.lastIndex = 0;
  for (let count = 0; PAIR.lastIndex < text.length; count++) {
    const [, name, quoted, bare] = PAIR.exec(text) ?? [];
    if (name === undefined || count === MAX_PAIRS) return undefined;
    if (open !== undefined && quoted === undefined && bare === undefined) {
      data[open] += ` ${name}`;
      continue;
    }
    // A key that comes again is numbered, as the kit numbers it, so that no value is lost.
    let key = unescaped(name);
    if (Object.hasOwn(data, key)) {
      const again = `${key}~2`;
      key = Object.hasOwn(data, again) ? `${key}~${PAIR.lastIndex}` : again;
    }
    put(
      data,
      key,
      quoted !== undefined ? unescaped(quoted) : bare === "null" ? null : bare ?? true,
    );
    open = bare && (NAMES.msg.includes(key) || NAMES.time.includes(key)) ? key : undefined;
  }
  return data;
}

/** Undoes JSON's escapes, and Go's `\x1b`. Any other backslash is text, as in `C:\Users`. */
function unescaped(text: string): string {
  if (!text.includes("\\")) return text;
  return text.replace(
    /\\(?:["\\/bfnrt]|u[\da-fA-F]{4}|x[0-7][\da-fA-F])/g,
    (escape) => JSON.parse(`"${escape.replace("x", "u00")}"`),
  );
}

/** Puts `user.id` and `tags[0]` back into their objects and arrays, so that an error is one again. */
export function nested(flat: Fields): Fields {
  const fields: Fields = {};
  for (const key of Object.keys(flat)) {
    if (!/[.[]/.test(key) || !placeAt(fields, key, flat[key])) {
      put(fields, Object.hasOwn(fields, key) ? `${key}~2` : key, flat[key]);
    }
  }
  return fields;
}

/** Says whether the key is a path whose place is free. */
function placeAt(fields: Fields, key: string, value: unknown): boolean {
  const steps = key.split(/\.|(?=\[\d+\])/, MAX_DEPTH + 1);
  // `fields.level.a` is in the field `level`, which was moved out of the way of the line's own key.
  if (steps[0] === "fields" && isReserved(steps[1] ?? "")) steps.shift();
  const isIndex = (step: string) => /^\[\d+\]$/.test(step);
  if (steps.length > MAX_DEPTH) return false;
  // The part of the path that is there already.
  let holder = fields;
  const nameOf = (step: string) => isIndex(step) ? step.slice(1, -1) : step;
  let step = steps.shift()!;
  for (; Object.hasOwn(holder, nameOf(step)); step = steps.shift()!) {
    const inner = holder[nameOf(step)];
    if (!isObject(inner) || steps.length === 0) return false;
    if (Array.isArray(inner) !== isIndex(steps[0])) return false;
    holder = inner;
  }
  const isNext = Array.isArray(holder) ? step === `[${holder.length}]` : !isIndex(step);
  if (!isNext || steps.some((step) => isIndex(step) && step !== "[0]")) return false;
  const rest = steps.reduceRight(
    (inner, step) => isIndex(step) ? [inner] : { [step]: inner },
    value,
  );
  put(holder, nameOf(step), rest);
  return true;
}
