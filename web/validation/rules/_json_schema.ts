// A tree of fields as JSON Schema. The input side describes each value in its plain JSON form, though
// the rules also take text for a number or a boolean, and a day alone for a date.
import { check, oneOf } from "../../../internal/options.ts";
import { put } from "../../../internal/values/markers.ts";
import type { JsonSchema, Side } from "../_json_schema.ts";
import { type Field, isWhole } from "./_compile.ts";

const TYPES = {
  string: { type: "string" },
  numeric: { type: "number" },
  boolean: { type: "boolean" },
  date: { type: "string", format: "date-time" },
  array: { type: "array", items: {} },
  file: { type: "string", format: "binary" },
  object: { type: "object" },
};

export function jsonSchemaOf(root: Field, side: Side, target: string): JsonSchema {
  const targets = oneOf(["draft-2020-12", "draft-07", "openapi-3.0"]);
  check("make a JSON Schema", "the target", targets, target);
  // Through text, so that dates are text and the caller shares no object with the rules.
  return JSON.parse(JSON.stringify(describe(root, side === "input", target === "openapi-3.0")));
}

/** @param isOld Whether it is for OpenAPI 3.0, which has fewer keywords and its own for `null`. */
function describe(field: Field, isInput: boolean, isOld: boolean): JsonSchema {
  const { rules, type, children } = field;
  const schema: JsonSchema = { ...type && TYPES[type] };
  const add = (keywords: JsonSchema) => {
    // Two rules may need one keyword, as `regex` and `starts_with` both need `pattern`.
    if (Object.keys(keywords).some((name) => name in schema)) {
      schema.allOf = [...schema.allOf as unknown[] ?? [], keywords];
    } else Object.assign(schema, keywords);
  };
  if (rules?.has("integer")) schema.type = "integer";
  // What JSON Schema has no keyword for is at least told to the reader.
  const untold = field.conditions.map(({ rule, other, choices = [] }) =>
    `${rule}:${[other, ...JSON.parse(JSON.stringify(choices))]}`
  );
  for (const { rule, parameters, keywords } of field.checks) {
    if (keywords) add(isOld ? withOldBounds(keywords) : keywords);
    else untold.push(parameters === undefined ? rule : `${rule}:${parameters}`);
  }
  if (rules?.has("distinct")) {
    type === "array" ? add({ uniqueItems: true }) : untold.push("distinct");
  }
  if (isInput) untold.push(...field.custom.map(({ name }) => name));
  if (untold.length > 0) schema.description = `Rules: ${untold.join("; ")}`;
  if (isInput && type === "string" && rules?.has("required")) {
    if (!schema.enum && !schema.format) schema.minLength ||= 1;
  }

  const element = children.get("*");
  if (element) schema.items = describe(element, isInput, isOld);
  else if (isWhole(field)) schema.additionalProperties = true;
  else if (type === "object") Object.assign(schema, describeMembers(field, isInput, isOld, add));

  if (schema.enum) schema.type ??= "string";
  if (rules?.has("nullable") && schema.type) {
    if (isOld) schema.nullable = true;
    else schema.type = [schema.type, "null"];
    if (schema.enum) schema.enum = [...schema.enum as unknown[], null];
  }
  return schema;
}

function describeMembers(
  { children }: Field,
  isInput: boolean,
  isOld: boolean,
  add: (keywords: JsonSchema) => void,
): JsonSchema {
  const properties = {};
  const required = [];
  for (const [name, child] of children) {
    const schema = describe(child, isInput, isOld);
    const names = isInput && child.rules?.has("confirmed")
      ? [name, `${name}_confirmation`]
      : [name];
    for (const each of names) {
      if (each === name || !children.has(each)) put(properties, each, schema);
    }
    if (isNeeded(child)) required.push(...names);
    for (const { other, choices } of isOld ? [] : child.conditions) {
      const sibling = other.split(".").at(-1)!;
      if (children.get(sibling)?.path !== other) continue;
      const value = choices ? { enum: choices } : { not: { enum: [null, ""] } };
      add({
        if: { properties: { [sibling]: value }, required: [sibling] },
        then: { required: [name] },
      });
    }
  }
  return {
    properties,
    ...required.length > 0 && { required: [...new Set(required)] },
    ...!isInput && { additionalProperties: false },
  };
}

/** A group with no rules of its own is required if one of its fields is. */
function isNeeded({ rules, type, children }: Field): boolean {
  return rules ? rules.has("required") : type === "object" && [...children.values()].some(isNeeded);
}

function withOldBounds(keywords: JsonSchema): JsonSchema {
  const { exclusiveMinimum: minimum, exclusiveMaximum: maximum } = keywords;
  if (minimum !== undefined) return { minimum, exclusiveMinimum: true };
  return maximum === undefined ? keywords : { maximum, exclusiveMaximum: true };
}
