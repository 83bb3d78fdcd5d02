// Reads a schema of any library as JSON Schema, through the Standard JSON Schema interface.
import { isObject, show } from "../../internal/options.ts";
import { peek } from "../../internal/values/peek.ts";
import type { StandardJsonSchema, StandardSchema } from "./standard_schema.ts";

export type JsonSchema = Record<string, unknown>;

/** What a schema takes, or what it gives. */
export type Side = "input" | "output";

/** Each library's own options for its conversion, by the name of its vendor. */
export type LibraryOptions = Readonly<Record<string, Record<string, unknown>>>;

/** The `vendor` of the kit's own schemas. */
export const VENDOR = "@scope/kit";

/** @throws {Error} If the schema has no such interface, or its library cannot convert it. */
export function toJsonSchema(
  schema: StandardSchema,
  side: Side,
  options?: LibraryOptions,
  target = "draft-2020-12",
): JsonSchema {
  const { vendor, jsonSchema } = (schema as StandardSchema & StandardJsonSchema)["~standard"];
  if (typeof peek(jsonSchema, side) !== "function") {
    throw new TypeError(`this ${show(vendor)} schema does not implement Standard JSON Schema`);
  }
  // The kit's `listOf` and `pageOf` may hold any library's schema, so they get the options of all.
  const libraryOptions = vendor === VENDOR ? options : options?.[vendor];
  return jsonSchema[side]({ target, ...libraryOptions && { libraryOptions } });
}

/** A schema and the definitions that it refers to, ready to be put into a larger document. */
export interface Detached {
  schema: JsonSchema;
  definitions: Record<string, JsonSchema>;
}

/**
 * Takes a schema's definitions out of it, and points its references at `folder`, where they are to
 * be put. A schema that refers to itself becomes a definition too.
 *
 * @param rename Gives a definition's new name. The schema itself has the name `""`.
 */
export function detach(
  json: JsonSchema,
  folder: string,
  rename: (name: string) => string,
): Detached {
  const { $schema: _, $id: __, $defs, definitions: older, ...root } = json;
  const refTo = (name: string) =>
    folder + encodeURIComponent(rename(name).replaceAll("~", "~0").replaceAll("/", "~1"));
  let isRecursive = false;
  function moved(ref: string): string {
    if (!/^#(\/|$)/.test(ref)) return ref;
    const [, name = "", rest] = /^#(?:\/(?:\$defs|definitions)\/([^/]+))?(.*)/s.exec(ref)!;
    isRecursive ||= name === "";
    return refTo(keyOf(name)) + rest;
  }
  const schema = withRefs(root, moved) as JsonSchema;
  const entries = Object.entries({ ...older as object, ...$defs as object })
    .map(([name, definition]) => [rename(name), withRefs(definition, moved)]);
  if (isRecursive) entries.push([rename(""), schema]);
  return {
    schema: isRecursive ? { $ref: refTo("") } : schema,
    definitions: Object.fromEntries(entries),
  };
}

/** A definition's name, as OpenAPI allows one. Undefined if its library only numbered it. */
export function componentName(name: string): string | undefined {
  return /^(__schema)?\d*$/.test(name) ? undefined : name.replace(/[^\w.-]/g, "_");
}

/** The key that one step of a reference stands for. */
export function keyOf(step: string): string {
  return step.replace(/(%[\da-f]{2})+/gi, decodeURIComponent).replaceAll("~1", "/").replaceAll(
    "~0",
    "~",
  );
}

/** @param isMap Whether the keys are a user's names, so that `default` is no keyword among them. */
function withRefs(node: unknown, moved: (ref: string) => string, isMap = false): unknown {
  if (Array.isArray(node)) return node.map((item) => withRefs(item, moved));
  if (!isObject(node)) return node;
  return Object.fromEntries(
    Object.entries(node).map(([key, value]) => {
      if (isMap) return [key, withRefs(value, moved)];
      if (key === "$ref") return [key, moved(value as string)];
      if (/^(const|default|enum|examples?)$/.test(key)) return [key, value];
      return [key, withRefs(value, moved, /^(properties|patternProperties|\$defs)$/.test(key))];
    }),
  );
}
