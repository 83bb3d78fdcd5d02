import { isObject } from "../../internal/options.ts";
import { peek } from "../../internal/values/peek.ts";
import { type JsonSchema, keyOf } from "../validation/_json_schema.ts";

/** What a schema's `$ref` leads to in a document. Undefined if it has none, or it leads outside. */
export function referredBy({ $ref }: JsonSchema, root: object): JsonSchema | undefined {
  if (typeof $ref !== "string" || !/^#(\/|$)/.test($ref)) return undefined;
  const found = $ref.split("/").slice(1).map(keyOf).reduce<unknown>(peek, root);
  return isObject(found) ? found : undefined;
}

/**
 * A schema and those that apply to the same value, through `$ref`, `allOf`, `anyOf` and `oneOf`.
 *
 * @param choose Picks those of a union's branches that count.
 */
export function applying(
  schema: unknown,
  root: object,
  choose: (branches: JsonSchema[]) => JsonSchema[] = (branches) => branches,
  found: JsonSchema[] = [],
): JsonSchema[] {
  if (!isObject(schema) || found.includes(schema)) return found;
  found.push(schema);
  const { $ref, allOf, anyOf, oneOf } = schema as Record<string, JsonSchema[] | undefined>;
  if ($ref) applying(referredBy(schema, root), root, choose, found);
  for (const parts of [allOf, anyOf && choose(anyOf), oneOf && choose(oneOf)]) {
    for (const part of parts ?? []) applying(part, root, choose, found);
  }
  return found;
}

export function itemOf({ prefixItems, items }: JsonSchema, index: number): unknown {
  return (prefixItems as unknown[] | undefined)?.[index] ?? items;
}

export function memberOf(shape: JsonSchema, key: string): unknown {
  const { properties, patternProperties, additionalProperties } = shape;
  if (isObject(properties) && Object.hasOwn(properties, key)) return properties[key];
  for (const [pattern, schema] of patternProperties ? Object.entries(patternProperties) : []) {
    if (matches(pattern, key)) return schema;
  }
  return additionalProperties;
}

export function matches(pattern: string, text: string): boolean {
  try {
    return new RegExp(pattern, "u").test(text);
  } catch {
    return new RegExp(pattern).test(text); // some libraries pass on a pattern that `u` forbids
  }
}
