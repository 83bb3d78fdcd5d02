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
