// Drops the members that a JSON Schema does not have. Zod does that by itself, but ArkType keeps
// them, and a strict schema fails on them.
import { isObject } from "../../../internal/options.ts";
import { tagOf } from "../../../internal/values/kinds.ts";
import { put } from "../../../internal/values/markers.ts";
import type { JsonSchema } from "../../validation/_json_schema.ts";
import { applying, referredBy } from "../_pointers.ts";

/** How far into a value a union's branches are told apart. Each level may multiply the work. */
const UNION_DEPTH = 3;

/** A copy of the value. What the schema says nothing of, as with `z.any()`, is kept whole. */
export function prune(value: unknown, root: JsonSchema, schemas: unknown[] = [root]): unknown {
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

function itemOf({ prefixItems, items }: JsonSchema, index: number): unknown {
  return (prefixItems as unknown[] | undefined)?.[index] ?? items;
}

function memberOf(shape: JsonSchema, key: string): unknown {
  const { properties, patternProperties, additionalProperties } = shape;
  if (isObject(properties) && Object.hasOwn(properties, key)) return properties[key];
  for (const [pattern, schema] of patternProperties ? Object.entries(patternProperties) : []) {
    if (matches(pattern, key)) return schema;
  }
  return additionalProperties;
}

function matches(pattern: string, text: string): boolean {
  try {
    return new RegExp(pattern, "u").test(text);
  } catch {
    return new RegExp(pattern).test(text); // some libraries pass on a pattern that `u` forbids
  }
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
