// Reading the arguments of a logging call. Their values are still the caller's own here.
import { isObject } from "../internal/options.ts";
import type { Report } from "../internal/record/reporter.ts";
import type { Rules } from "../internal/record/rules.ts";
import { isError } from "../internal/values/brand.ts";
import { headlineOf } from "../internal/values/display.ts";
import { put, read, thrown } from "../internal/values/markers.ts";
import { messageOf, peek } from "../internal/values/peek.ts";
import { isPlain, LOG_VALUE, resolve } from "../internal/values/resolve.ts";
import { levelNamed, levelOfCall, THRESHOLD } from "./_levels.ts";
import type { Fields, Threshold } from "./types.ts";

/** Reads whatever was passed as fields. A value that has no fields of its own goes under `key`. */
export function toFields(input: unknown, rules: Rules, key = "value"): Fields | undefined {
  if (input === undefined || input === null) return undefined;
  if (typeof input !== "object") return { [key]: input };
  try {
    if (isPlain(input)) return input as Fields;
    if (isError(input)) return { error: input };
    const value = resolve(input, rules.maxBytes, rules.forLog);
    return isObject(value) && !Array.isArray(value) ? value : { [key]: value };
  } catch (error) {
    return { [key]: thrown(error) };
  }
}

/** A new object with the keys of both. The later value wins, and keeps the earlier place. */
export function merge(earlier: Fields | undefined, later: Fields | undefined): Fields {
  try {
    return earlier ? { ...earlier, ...later } : { ...later };
  } catch {
    const merged = {};
    for (const source of [earlier ?? {}, later ?? {}]) {
      for (const key of Object.keys(source)) put(merged, key, read(source, key));
    }
    return merged;
  }
}

/** Reads a call that starts with an error, or with anything else but a string. */
export function withoutMessage(
  first: unknown,
  second: unknown,
  rules: Rules,
  report: Report,
): { message: string; fields: Fields | undefined } {
  if (typeof first === "function") first = lazily(first as () => unknown, report);
  if (!isObject(first)) return { message: messageOf(first), fields: toFields(second, rules) };
  // pino's order
  if (typeof second === "string") return { message: second, fields: toFields(first, rules) };
  const fields = merge(toFields(first, rules), toFields(second, rules));
  return { message: isError(first) ? messageFor(first) : "", fields };
}

/** What an error's `[logValue]` leaves out must not come back as the record's message. */
function messageFor(error: Error): string {
  if (peek(error, LOG_VALUE) === undefined) return headlineOf(error);
  try {
    return headlineOf(resolve(error, 0) ?? "") || error.name;
  } catch {
    return ""; // the field `error` says what it threw
  }
}

/** Calls a function that gives fields. If it fails, the record is still written, and says so. */
export function lazily(fields: () => unknown, report: Report): unknown {
  try {
    return fields();
  } catch (error) {
    report(error);
    return { fields: thrown(error) };
  }
}

/**
 * Adds the arguments after the second to a call's fields. An error becomes `error`, and an object's
 * members are merged. Whatever finds its place taken, or has no name, is listed under `args`.
 */
export function withMore(
  fields: Fields | undefined,
  more: unknown[],
  rules: Rules,
  report: Report,
): Fields {
  let all = merge(undefined, fields);
  const args = [];
  for (let argument of more) {
    if (typeof argument === "function") argument = lazily(argument as () => unknown, report);
    const found = merge(undefined, toFields(argument, rules, "args"));
    if (Object.hasOwn(found, "args") && !Object.hasOwn(Object(argument), "args")) {
      args.push(found.args);
    } else {
      if (all.error !== undefined && Object.hasOwn(found, "error")) {
        if (found.error !== undefined) args.push(found.error);
        delete found.error;
      }
      all = merge(all, found);
    }
  }
  if (args.length > 0) all.args = all.args === undefined ? args : [all.args, ...args];
  return all;
}

// A call of `log.log` that does not start with a level. Other libraries call it in their own ways.

/** winston's levels that the kit has under other names. */
const WINSTONS: Record<string, Threshold> = { silly: "trace", http: "verbose" };

/** A call's level, and the arguments for that level's method. */
export function readLooseCall(args: unknown[], report: Report): [Threshold, ...unknown[]] {
  while (args.length > 1 && args.at(-1) === undefined) args.pop();
  const [first, ...rest] = args;
  if (isMeantAsLevel(first, rest)) return [levelFor(first, report), ...rest];
  const level = peek(first, "level");
  // Nest and the console give no level, and start with the message.
  if (typeof level !== "string" || isError(first) || rest.length > 0) return ["info", ...args];
  // winston gives one object.
  const { level: _, message = "", ...fields } = merge(undefined, first as Fields);
  return [levelFor(level, report), message, fields];
}

function levelFor(given: unknown, report: Report): Threshold {
  const isWinstons = typeof given === "string" && Object.hasOwn(WINSTONS, given);
  return isWinstons ? WINSTONS[given] : levelOfCall(given, "info", report);
}

/** One word before a message is a level even if it is misspelt, so that the mistake is reported. */
function isMeantAsLevel(first: unknown, rest: unknown[]): boolean {
  if (typeof first !== "string") return Object(first) !== first && rest.length > 0;
  if (THRESHOLD.test(levelNamed(first)) || Object.hasOwn(WINSTONS, first)) return true;
  // Nest ends each call with the name of the class that logs.
  const last = rest.at(-1);
  const isNests = typeof last === "string" && /^[A-Z]\w*$/.test(last);
  return rest.length > 0 && !isNests && /^[a-z]{0,12}$/i.test(first);
}
