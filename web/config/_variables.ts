// Values that come from the environment.
import { isObject } from "../../internal/options.ts";
import { addKnownValues, secretsOfVariables } from "../../internal/secrets/shared.ts";
import { peek, tagOf } from "../../internal/values/peek.ts";
import { toBool } from "../../txt/numbers/to_bool.ts";
import { toFloat } from "../../txt/numbers/to_float.ts";
import { toInt } from "../../txt/numbers/to_int.ts";
import { elementType } from "./_entries.ts";
import type { Entry, Variables } from "./types.ts";

const MAX_DEPTH = 64;

interface Resolved {
  value: unknown;
  /** The variables that it came from, and those of them that are not set, or are empty. */
  used: string[];
  unset: string[];
  empty: string[];
  /** Whether it has a `${…}` that is not understood. */
  isUnclear: boolean;
  /** A variable that stands inside text, but holds an object, as a Worker's binding may. */
  notText?: string;
}

/** What is inside the braces of a text that is wholly one `${…}`. */
function insideOf(text: string): string | undefined {
  if (!/^\$+\{/.test(text) || afterBraces(text, 0) !== text.length) return undefined;
  return text.slice(text.indexOf("{") + 1, -1);
}

/**
 * A value with each `${NAME}` and `${NAME:-default}` in its strings replaced. A default may hold more
 * of them, but what a variable holds is never searched. One more `$` in front makes it text.
 */
export function resolveVariables(given: unknown, entry: Entry, env: Variables = {}): Resolved {
  const result: Resolved = { value: undefined, used: [], unset: [], empty: [], isUnclear: false };

  /** Where the text is wholly one variable, this gives its value, which need not be text. */
  const expand = (text: string, depth: number): unknown => {
    const inside = insideOf(text);
    if (inside === undefined) return expandInside(text, depth);
    if (text.startsWith("$$")) return text.slice(1);
    const [, name, fallback] = /^([\w.-]+)(?::-(.*))?$/s.exec(inside) ?? [];
    if (name === undefined || depth > MAX_DEPTH) return void (result.isUnclear = true);
    const found = lookUp(env, name) ?? undefined;
    if (fallback !== undefined && (found === undefined || isBlank(found))) {
      return expand(fallback, depth + 1);
    }
    result.used.push(name);
    if (found === undefined) result.unset.push(name);
    return found;
  };

  const expandInside = (text: string, depth: number): string => {
    // Only a name in capitals, because a template such as "Hello ${name}" is for someone else to fill.
    const start = /\$?\$\{_*[A-Z][A-Z\d_]*(?![\w\x80-\uffff])/g;
    let [expanded, from] = ["", 0];
    for (let found; (found = start.exec(text)); start.lastIndex = from) {
      expanded += text.slice(from, found.index);
      const end = afterBraces(text, found.index);
      const isEscaped = found[0].startsWith("$$");
      if (end === 0 && !isEscaped) result.isUnclear = true;
      if (end === 0) return expanded + text.slice(found.index + 1);
      const value = expand(text.slice(found.index, from = end), depth);
      const name = result.used.at(-1);
      if (isObject(value)) result.notText = name;
      else expanded += String(value);
      // The text around it can keep a secret from being known for one, as in "/hooks/${API_TOKEN}".
      if (name !== undefined && entry.secret !== false && value === lookUp(env, name)) {
        addKnownValues(secretsOfVariables([[name, value]]));
      }
    }
    return expanded + text.slice(from);
  };

  const visit = (value: unknown, type: string, depth: number): unknown => {
    if (typeof value === "string") {
      const expanded = expand(value, 0);
      if (depth === 0 && isBlank(expanded)) result.empty = result.used;
      return expanded === value ? value : convert(expanded, type);
    }
    if (depth === MAX_DEPTH) return value;
    if (Array.isArray(value)) {
      return value.map((item) => visit(item, depth === 0 ? elementType(entry) : "", depth + 1));
    }
    if (!isData(value)) return value;
    return Object.fromEntries(
      Object.entries(value).map(([key, member]) => [key, visit(member, "", depth + 1)]),
    );
  };
  result.value = visit(given, entry.type, 0);
  return result;
}

function isBlank(value: unknown): boolean {
  return typeof value === "string" && value.trim() === "";
}

/** A frozen copy of data. What is not data, such as a function for a driver, stays as it is. */
export function frozen(value: unknown, depth = 0): unknown {
  if (depth === MAX_DEPTH) return value;
  if (Array.isArray(value)) return Object.freeze(value.map((item) => frozen(item, depth + 1)));
  if (!isData(value)) return value;
  const members = Object.entries(value).map(([key, member]) => [key, frozen(member, depth + 1)]);
  return Object.freeze(Object.fromEntries(members));
}

function isData(value: unknown): value is object {
  if (tagOf(value) !== "Object") return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

function lookUp(env: Variables, name: string): unknown {
  const get = peek(env, "get");
  if (typeof get === "function") return get.call(env, name);
  return name in Object.prototype ? undefined : (env as Record<string, unknown>)[name];
}

/** What cannot be converted is left for the entry's rule to refuse. */
function convert(value: unknown, type: string): unknown {
  // A Worker's bindings may be JSON already.
  if (typeof value === "number" && type === "string") return String(value);
  if (typeof value !== "string") return value;
  try {
    if (type === "object" || type.endsWith("[]") && /^\s*\[/.test(value)) return JSON.parse(value);
    if (type.endsWith("[]")) {
      const items = value.split(",").map((item) => item.trim()).filter(Boolean);
      return items.map((item) => convert(item, type.slice(0, -2)));
    }
    if (type === "boolean") return toBool(value);
    return type === "integer" ? toInt(value) : type === "number" ? toFloat(value) : value;
  } catch {
    return value;
  }
}

/** Where the `${…}` at an index ends, with the braces inside it paired. 0 if it is never closed. */
export function afterBraces(text: string, from: number): number {
  for (let [at, depth] = [from, 0]; at < text.length; at++) {
    if (text[at] === "{") depth++;
    else if (text[at] === "}" && --depth === 0) return at + 1;
  }
  return 0;
}
