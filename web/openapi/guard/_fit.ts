// Makes a response's data what its schema gives, or finds what is wrong with it.
import { isObject } from "../../../internal/options.ts";
import { put } from "../../../internal/values/markers.ts";
import { peek } from "../../../internal/values/peek.ts";
import {
  faultsOf,
  type Manner,
  type Outcome,
  ownSchemas,
  pathOfFault,
} from "../../validation/_faults.ts";
import { type JsonSchema, type Side, toJsonSchema } from "../../validation/_json_schema.ts";
import type { SchemaResult, StandardSchema } from "../../validation/standard_schema.ts";
import { prune } from "./_prune.ts";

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
