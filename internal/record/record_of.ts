// From a logging call to its record.
import { NO_REDACTION } from "../secrets/redaction.ts";
import { utf8Length } from "../text/encoding.ts";
import { escapeUnsafe } from "../text/unsafe.ts";
import { CuttingWalk } from "./cutting_walk.ts";
import { type Data, type Entry, isReserved } from "./entry.ts";
import { newFields, type Reporter } from "./reporter.ts";
import { makeRules, type Paths, type Rules } from "./rules.ts";
import { after, censoredIn, type Place, placeOf, Walk } from "./walk.ts";

/**
 * A logging call, whose values are still the caller's own. Its three sets of fields share no key,
 * which spares merging them. A record is a call too, and can be walked again.
 */
export interface Call<Level extends string = string> extends Omit<Entry<Level>, "fields"> {
  /** The logger's own fields. The same object always has the same values. */
  bound?: Data;
  /** Where a handler may keep what it has made of those, for as long as the logger lives. */
  memo?: { kept: unknown };
  /** Those of the scope and the extractors. */
  ambient?: Data;
  fields: Data | undefined;
}

/** Applies the rules to a call. The record shares no object with it, and carries the reporter. */
export function recordOf<L extends string>(
  call: Call<L>,
  rules: Rules,
  reporter?: Reporter,
): Entry<L> {
  let walk = new Walk(rules, true);
  let record = walkCall(call, walk, reporter);
  if (walk.copies !== undefined) record = walkCall(call, walk = after(walk, Walk), reporter);
  // A character takes at most 6 bytes, a value with its punctuation 40, and the line's own keys 100.
  const fits = !walk.overflowed &&
    (walk.size * 6 + walk.count * 40 + 100 <= walk.limit || lineSize(record) <= rules.maxBytes);
  return fits ? record : cut(walk, (walk) => cutCall(call, walk, reporter));
}

/** A call's record. It is cut only roughly, and copies that came before their secret are still in it. */
function walkCall<L extends string>(call: Call<L>, walk: Walk, reporter?: Reporter): Entry<L> {
  const { time, level } = call;
  const name = call.name && walk.text(call.name);
  const record = {
    time,
    level,
    name,
    message: walk.text(call.message),
    fields: newFields(reporter),
  };
  copyFields(call, record.fields, walk);
  return record;
}

function cutCall<L extends string>(
  call: Call<L>,
  walk: CuttingWalk,
  reporter?: Reporter,
): Entry<L> {
  const { time, level } = call;
  const { limit } = walk;
  walk.size = `{"time":"${new Date(time).toISOString()}","level":"${level}"`.length;
  const name = call.name && walk.headText(',"logger":', call.name, limit >> 2);
  const message = walk.headText(',"msg":', call.message, walk.size + (limit - walk.size >> 1));
  const record = { time, level, name, message, fields: newFields(reporter) };
  copyFields(call, record.fields, walk);
  return record;
}

/** Copies something that was too large for a walk. Its getters run again. */
function cut<T>(first: Walk, copy: (walk: CuttingWalk) => T): T {
  const known = first.copies?.size;
  const walk = after(first, CuttingWalk);
  const data = copy(walk);
  // It may reach secrets that the first walk had stopped before.
  return walk.copies?.size === known ? data : copy(after(walk, CuttingWalk));
}

/** Where a call's fields stand. Beside ambient ones they are part of a new whole, not the top itself. */
export function topOf({ ambient, fields }: Call): Place {
  return placeOf(ambient === undefined ? fields : undefined, "");
}

function copyFields(call: Call, target: Data, walk: Walk): void {
  const { bound, ambient, fields } = call;
  const { paths, censor } = walk.rules;
  const place = topOf(call);
  if (censor !== undefined) walk.censoredBefore = censoredIn.get(fields!);
  const isWhole = (bound === undefined || walk.members(bound, target, place, paths)) &&
    (ambient === undefined || walk.members(ambient, target, place, paths));
  if (isWhole && fields !== undefined) walk.members(fields, target, place, paths);
  if (walk.censored !== undefined) censoredIn.set(target, walk.censored);
}

/** The bytes in a record's JSON line. Only a record that is near its limit needs measuring. */
function lineSize({ time, level, name, message, fields }: Entry): number {
  const head = { time: new Date(time), level, logger: name || undefined, msg: message };
  const keys = Object.keys(fields);
  // With fields, their braces stand for a comma and the newline. Without, one is too many.
  return jsonSize(head) + jsonSize(fields) - (keys.length > 0 ? 0 : 1) +
    keys.filter(isReserved).length * "fields.".length;
}

function jsonSize(data: unknown): number {
  return utf8Length(escapeUnsafe(JSON.stringify(data)));
}

/** One value as data. `redact.paths` apply only if given, because its place in a record is not known. */
export function snapshot(value: unknown, rules: Rules, paths?: Paths): unknown {
  const copy = (walk: Walk) => walk.entry("", value, placeOf(undefined, ""), paths);
  let walk = new Walk(rules, true);
  let data = copy(walk);
  if (walk.copies !== undefined) data = copy(walk = after(walk, Walk));
  const fits = !walk.overflowed &&
    (walk.size * 6 + walk.count * 40 <= walk.limit || jsonSize(data) + 4 <= walk.limit);
  if (!fits) data = cut(walk, copy);
  return typeof data === "symbol" ? undefined : data;
}

// A child logger's fields are copied when it is made, but their secrets are hidden in each record.
// Only there can a value's copies be found in the other fields and in the message, and a censor be
// given the value itself.

const copying = /* @__PURE__ */ new WeakMap<Rules, Rules>();

/**
 * A value as data, which still has its secrets.
 *
 * @param snapshot Gives the masked copy of a value that is too large. That cannot wait, because half
 * a secret might not be found.
 */
export function copyForLater(
  value: unknown,
  rules: Rules,
  snapshot: (value: unknown, rules: Rules) => unknown,
): unknown {
  if (!copying.has(rules)) {
    // What is no longer a `URL` or bytes in the copy cannot wait.
    const { inKey, inUrl } = rules.redaction;
    const redaction = { ...NO_REDACTION, inKey, inUrl };
    copying.set(rules, makeRules(redaction, undefined, rules.maxDepth, rules.maxBytes));
  }
  const walk = new Walk(copying.get(rules)!);
  const copy = walk.entry("", value, placeOf(undefined, ""), undefined);
  return walk.overflowed ? snapshot(value, { ...rules, censor: undefined }) : copy;
}

// The one exception to "values → record → bytes". When nothing stands between a logger and a
// `jsonHandler` with no format options, nobody can see the record, so it is not made: the values go
// straight to the bytes that it would have given. tests/handlers/json_shortcut_test.ts holds the two
// ways equal.

/**
 * Writes a call's line. It writes nothing and returns false if the line would be too large, or may
 * repeat a value that is hidden in it.
 */
export type JsonShortcut<Level extends string> = (call: Call<Level>, rules: Rules) => boolean;

/**
 * The shortcut's key. It is on the `handle` function, and not on the handler, so that
 * `{ ...handler, handle }` and a spy are never bypassed.
 */
export const JSON_SHORTCUT: unique symbol = /* @__PURE__ */ Symbol();
