import { check } from "../../internal/options.ts";
import {
  type Manner,
  MAX_FAULTS,
  type Outcome,
  ownSchema,
  runSchema,
  SCHEMA,
} from "../validation/_faults.ts";
import {
  detach,
  type Detached,
  type JsonSchema,
  type LibraryOptions,
  type Side,
  toJsonSchema,
} from "../validation/_json_schema.ts";
import type {
  InputOf,
  OutputOf,
  StandardJsonSchema,
  StandardSchema,
} from "../validation/standard_schema.ts";

/**
 * The schema of a list whose items each fit `item`, which may be of any library. {@linkcode rules}
 * alone can only describe an object.
 *
 * @example
 * ```ts
 * import { createApp, listOf, responds, rules } from "@scope/kit/web";
 * import { assertEquals } from "@std/assert";
 *
 * const users = listOf(rules({ id: ["required", "integer"] }));
 * const app = createApp().get("/", responds(200, users), (c) => c.json([{ id: 1, pin: "0000" }]));
 * assertEquals(await (await app.request("/")).json(), [{ id: 1 }]);
 * ```
 */
export function listOf<S extends StandardSchema>(
  item: S,
): StandardSchema<InputOf<S>[], OutputOf<S>[]> & StandardJsonSchema {
  check("define list", "the schema", SCHEMA, item);
  return ownSchema(async (data, manner) => {
    if (!Array.isArray(data)) return { faults: [{ path: [], rule: "array" }] };
    const value = [];
    const faults = [];
    for (let i = 0; i < data.length && faults.length <= MAX_FAULTS; i++) {
      const outcome = await runNested(item, data[i], i, manner);
      value.push(outcome.value);
      faults.push(...outcome.faults);
    }
    return { value, faults };
  }, (...how) => describeAround([item], how, ([items]) => ({ type: "array", items }))) as never;
}

// What `listOf` and `pageOf` share: a schema of any library, inside one of the kit's.

/** Runs a schema on the member `key` of some data. */
export async function runNested(
  schema: StandardSchema,
  data: unknown,
  key: string | number,
  manner: Manner,
): Promise<Outcome> {
  const { value, faults } = await (manner.runPart ?? runSchema)(schema, data, manner);
  return {
    value,
    faults: faults.map(({ path, other, ...fault }) => ({
      ...fault,
      path: [key, ...path],
      other: other && [key, ...other],
    })),
  };
}

/**
 * The JSON Schema that `build` makes around those of some schemas. Their definitions move to its
 * top, which is where their references then point.
 */
export function describeAround(
  schemas: StandardSchema[],
  [side, target, options]: [Side, string, LibraryOptions?],
  build: (parts: JsonSchema[]) => JsonSchema,
): JsonSchema {
  const folder = target === "draft-2020-12" ? "$defs" : "definitions";
  const definitions: Detached["definitions"] = {};
  const parts = schemas.map((schema) => {
    const json = toJsonSchema(schema, side, options, target);
    const taken = [...Object.keys(definitions), ...Object.keys(json[folder] ?? {})];
    const part = detach(json, `#/${folder}/`, (name) => {
      if (name && !Object.hasOwn(definitions, name)) return name;
      for (name ||= "Item"; taken.includes(name);) name += "_";
      return name;
    });
    Object.assign(definitions, part.definitions);
    return part.schema;
  });
  return { ...build(parts), ...Object.keys(definitions).length > 0 && { [folder]: definitions } };
}
