// What a schema of any library says of the request that it expects.
import { applying } from "../openapi/_pointers.ts";
import { toJsonSchema } from "./_json_schema.ts";
import type { StandardSchema } from "./standard_schema.ts";

/** The names of a schema's own fields, without those of the fields below them. */
export async function namesIn(schema: StandardSchema): Promise<Set<string>> {
  try {
    // Only names are wanted here, so a date need not stop Zod.
    const json = toJsonSchema(schema, "input", { zod: { unrepresentable: "any" } });
    return new Set(applying(json, json).flatMap(({ properties }) => Object.keys(properties ?? {})));
  } catch {
    return await namesSoughtBy(schema);
  }
}

/** A schema with no JSON Schema, such as Valibot's, is watched while it reads an empty object. */
async function namesSoughtBy(schema: StandardSchema): Promise<Set<string>> {
  const names = new Set<string>();
  const noting = <T>(read: (target: object, key: PropertyKey) => T) =>
  (
    target: object,
    key: PropertyKey,
  ) => (names.add(String(key)), read(target, key));
  const empty = new Proxy({}, { get: noting(Reflect.get), has: noting(Reflect.has) });
  try {
    await schema["~standard"].validate(empty);
  } catch {
    // No client sent this object, so the failure is no request's.
  }
  return names;
}

/** Whether a schema takes `undefined`. JSON Schema has no word for that, so the schema is asked. */
export function isOptional(schema: StandardSchema): boolean | Promise<boolean> {
  try {
    const result = schema["~standard"].validate(undefined);
    return "then" in result ? result.then(({ issues }) => !issues, () => false) : !result.issues;
  } catch {
    return false; // a step that prepares the input may count on an object
  }
}
