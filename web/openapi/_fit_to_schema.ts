// Makes a response's data what its schema gives, or finds what is wrong with it.
import { isObject } from "../../internal/options.ts";
import { put } from "../../internal/values/markers.ts";
import { peek, tagOf } from "../../internal/values/peek.ts";
import {
  faultsOf,
  type Manner,
  type Outcome,
  ownSchemas,
  pathOfFault,
} from "../validation/_faults.ts";
import { type JsonSchema, type Side, toJsonSchema } from "../validation/_json_schema.ts";
import type { SchemaResult, StandardSchema } from "../validation/standard_schema.ts";
import { applying, itemOf, matches, memberOf, referredBy } from "./_pointers.ts";

/** What is known of another library's schema. A side that cannot be converted is undefined. */
interface Known extends Record<Side, JsonSchema | undefined> {
  /** Whether it has been seen to drop or refuse a member that it does not have. */
  isTight?: boolean;
}

const known = /* @__PURE__ */ new WeakMap<object, Known>();

/** As `Date.prototype.toJSON` writes one. */
const DATE = /^(\d{4}|[+-]\d{6})-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/;
const PROBE = "a member that no schema has";

/** @param data Parsed JSON that nobody else holds. It may be changed. */
export async function fitToSchema(
  schema: StandardSchema,
  data: unknown,
  manner: Manner,
): Promise<Outcome> {
  const own = ownSchemas.get(schema);
  if (own) return await own(data, manner);
  const facts = knownOf(schema);
  const { input, output } = facts;
  let result = await validateWithDates(schema, input ? prune(data, input) : data);
  if (result.issues && input) {
    // `z.preprocess` reads members that its JSON Schema does not name.
    const whole = await validateWithDates(schema, data);
    if (!whole.issues) result = whole;
  }
  if (result.issues) return { faults: faultsOf(result.issues, data) };
  if (!input && !output && !facts.isTight) facts.isTight = await isTight(schema, data);
  return { value: output ? prune(result.value, output) : result.value, faults: [] };
}

function knownOf(schema: StandardSchema): Known {
  const convert = (side: Side) => {
    try {
      return toJsonSchema(schema, side);
    } catch {
      return undefined; // `openApi` reports that; the guard can do without
    }
  };
  if (!known.has(schema)) known.set(schema, { input: convert("input"), output: convert("output") });
  return known.get(schema)!;
}

/** JSON has made text of each date. Where the schema refuses that text, it gets the date back. */
async function validateWithDates(
  schema: StandardSchema,
  data: unknown,
): Promise<SchemaResult<unknown>> {
  const top = { data };
  let beforeGuessing: SchemaResult<unknown> | undefined;
  while (true) {
    const result = await schema["~standard"].validate(top.data);
    if (!result.issues) return result;
    const reviveAll = (isDeep: boolean) =>
      result.issues.filter((issue) => {
        const path = ["data", ...pathOfFault(issue)];
        return revive(path.slice(0, -1).reduce<unknown>(peek, top), String(path.at(-1)), isDeep);
      }).length > 0;
    if (reviveAll(false)) continue;
    // A union's issue names only the object, and not the member in it.
    beforeGuessing ??= result;
    if (!reviveAll(true)) return beforeGuessing;
  }
}

/** Says whether it has made any date. */
function revive(holder: unknown, key: string, isDeep: boolean): boolean {
  const value = peek(holder, key);
  if (isDeep && isObject(value)) {
    return Object.keys(value).filter((key) => revive(value, key, true)).length > 0;
  }
  if (typeof value !== "string" || !DATE.test(value)) return false;
  put(holder as object, key, new Date(value));
  return true;
}

/**
 * With no JSON Schema to prune by, all rests on the library. Some, such as Yup, pass on members that
 * they do not know, so it is tried with one. False if the data has no object to try it on.
 */
async function isTight(schema: StandardSchema, data: unknown): Promise<boolean> {
  const outermost = (value: unknown): object[] =>
    Array.isArray(value)
      ? value.flatMap(outermost)
      : isObject(value) && !(value instanceof Date)
      ? [value]
      : [];
  const copy = structuredClone(data);
  const objects = outermost(copy);
  for (const object of objects) put(object, PROBE, null);
  const result = await validateWithDates(schema, copy);
  if (result.issues || !outermost(result.value).some((object) => PROBE in object)) {
    return objects.length > 0;
  }
  throw new TypeError(
    "Cannot guard the response: its schema keeps members that it does not have, and gives no JSON Schema that says which it has",
  );
}

// Drops the members that a JSON Schema does not have. Zod does that by itself, but ArkType keeps
// them, and a strict schema fails on them.

/** How far into a value a union's branches are told apart. Each level may multiply the work. */
const UNION_DEPTH = 3;

/** A copy of the value. What the schema says nothing of, as with `z.any()`, is kept whole. */
function prune(value: unknown, root: JsonSchema, schemas: unknown[] = [root]): unknown {
  if (!isObject(value) || !Array.isArray(value) && tagOf(value) !== "Object") return value;
  const choose = (branches: JsonSchema[]) => {
    const fitting = branches.filter((branch) => mayFit(value, branch, root, UNION_DEPTH));
    return fitting.length > 0 ? fitting : branches;
  };
  const all: JsonSchema[] = [];
  for (const schema of schemas) applying(schema, root, choose, all);
  if (Array.isArray(value)) {
    return value.map((item, i) => prune(item, root, all.map((schema) => itemOf(schema, i))));
  }
  const shapes = all.filter((schema) =>
    schema.properties || schema.patternProperties || "additionalProperties" in schema
  );
  if (shapes.length === 0) return value;
  const copy = {};
  for (const key of Object.keys(value)) {
    const members = shapes.map((shape) => memberOf(shape, key)).filter(Boolean);
    if (members.length > 0) put(copy, key, prune(value[key], root, members));
  }
  return copy;
}

/** False only if the value surely is not of this branch. The schema's own library has the last word. */
function mayFit(value: unknown, schema: unknown, root: JsonSchema, depth: number): boolean {
  if (!isObject(schema) || depth < 0 || tagOf(value) === "Date") return true;
  const { type, enum: choices, required, allOf, anyOf, oneOf } = schema as Record<
    string,
    unknown[]
  >;
  if (!isObject(value)) {
    if ("const" in schema && schema.const !== value || choices?.includes(value) === false) {
      return false;
    }
    const { pattern } = schema;
    if (typeof value === "string" && pattern && !matches(pattern as string, value)) return false;
  }
  const kind = value === null ? "null" : Array.isArray(value) ? "array" : typeof value;
  if (type && ![type].flat().some((name) => (name === "integer" ? "number" : name) === kind)) {
    return false;
  }

  // A step that stays on one value costs a little depth too, so that a circle of references ends.
  const fitsHere = (part: unknown) => mayFit(value, part, root, depth - 1 / 8);
  if (schema.$ref && !fitsHere(referredBy(schema, root))) return false;
  if (allOf?.every(fitsHere) === false) return false;
  if (anyOf?.some(fitsHere) === false || oneOf?.some(fitsHere) === false) return false;
  if (!isObject(value)) return true;
  if (Array.isArray(value)) {
    return value.every((item, i) => mayFit(item, itemOf(schema, i), root, depth - 1));
  }
  return required?.every((key) => Object.hasOwn(value, key as string)) !== false &&
    Object.keys(value).every((key) => mayFit(value[key], memberOf(schema, key), root, depth - 1));
}
