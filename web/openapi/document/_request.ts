// An operation's parameters and body.
import { isObject } from "../../../internal/options.ts";
import type { JsonSchema } from "../../validation/_json_schema.ts";
import { type Components, joined } from "./_components.ts";
import type { Step } from "./_routes.ts";

export interface Parameter {
  name: string;
  in: "path" | "query";
  required?: boolean;
  schema: JsonSchema;
  [more: string]: unknown;
}

/** By media type. */
export type Content = Record<string, { schema?: JsonSchema; encoding?: object }>;

const NESTED = { style: "deepObject", explode: true };

/** @param names Each step's name in the document, which another route on the path may have chosen. */
export function pathParameters(
  steps: Step[],
  names: (string | undefined)[],
  schema: JsonSchema | undefined,
  components: Components,
): Parameter[] {
  const members = membersOf(schema, components);
  return steps.flatMap(({ name = "", pattern }, i) => {
    if (names[i] === undefined) return [];
    const own = members.get(name) ?? { type: "string" };
    const more = pattern && own.type === "string" && { pattern: `^(?:${pattern})$` };
    return [{ name: names[i], in: "path", required: true, schema: { ...more, ...own } }];
  });
}

export function queryParameters(schema: JsonSchema, components: Components): Parameter[] {
  const members = membersOf(schema, components);
  const required = components.requiredIn(schema);
  const parameters = Array.from(members, ([name, member]): Parameter => ({
    name,
    in: "query",
    ...required.includes(name) && { required: true },
    ...typeof member.description === "string" && { description: member.description },
    ...typesOf(member, components).includes("object") && NESTED,
    schema: member,
  }));
  // A record has no names to list. This is OpenAPI's way to say that the whole query is one object.
  const isRecord = components.partsOf(schema).some((part) => isObject(part.additionalProperties));
  return members.size === 0 && isRecord
    ? [{ name: "query", in: "query", style: "form", explode: true, schema }]
    : parameters;
}

export function takesEmptyObject(schema: JsonSchema, components: Components): boolean {
  return isOfFields(schema, components) &&
    components.partsOf(schema).every((part) => components.requiredIn(part).length === 0);
}

function isOfFields(schema: JsonSchema, components: Components): boolean {
  const types = typesOf(schema, components);
  return types.every((type) => type === "object" || type === "null" && types.includes("object"));
}

/** @param readsText Whether the schema makes numbers and booleans of a form's text, as `rules` does. */
export function bodyContent(
  schema: JsonSchema,
  readsText: boolean,
  components: Components,
): Content {
  const members = [...membersOf(schema, components)];
  const nested = members.filter(([, member]) => typesOf(member, components).includes("object"));
  const form = {
    schema,
    ...nested.length > 0 &&
      { encoding: Object.fromEntries(nested.map(([name]) => [name, NESTED])) },
  };
  const inside = allIn(schema, components);
  if (inside.some(({ format }) => format === "binary")) {
    return { "multipart/form-data": form };
  }
  // OpenAPI has no way to write a list of objects in a form.
  const fitsForm = isOfFields(schema, components) &&
    inside.every(({ type, items }) =>
      !typesOf(items, components).some((name) => name === "object" || name === "array") &&
      (readsText || ![type].flat().some((name) => /number|integer|boolean/.test(`${name}`)))
    );
  const content: Content = { "application/json": { schema } };
  if (fitsForm) content["application/x-www-form-urlencoded"] = form;
  return content;
}

function typesOf(schema: unknown, components: Components): unknown[] {
  return components.partsOf(schema).flatMap(({ type }) => type ?? []);
}

function membersOf(
  schema: JsonSchema | undefined,
  components: Components,
): Map<string, JsonSchema> {
  const found = new Map<string, JsonSchema[]>();
  for (const { properties = {} } of components.partsOf(schema)) {
    for (const [name, member] of Object.entries(properties as object)) {
      if (member) found.set(name, [...found.get(name) ?? [], member === true ? {} : member]);
    }
  }
  return new Map(Array.from(found, ([name, schemas]) => [name, joined("anyOf", schemas)]));
}

/** A schema's parts, and those of its members and items at any depth. */
function allIn(schema: JsonSchema, components: Components): JsonSchema[] {
  const found = new Set(components.partsOf(schema));
  for (const { properties = {}, items, additionalProperties } of found) {
    for (const inner of [...Object.values(properties as object), items, additionalProperties]) {
      for (const part of components.partsOf(inner)) found.add(part);
    }
  }
  return [...found];
}
