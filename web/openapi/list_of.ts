import { check } from "../../internal/options.ts";
import { MAX_FAULTS, SCHEMA } from "../validation/_faults.ts";
import { ownSchema } from "../validation/_own_schema.ts";
import type {
  InputOf,
  OutputOf,
  StandardJsonSchema,
  StandardSchema,
} from "../validation/standard_schema.ts";
import { describeAround, runNested } from "./_nested.ts";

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
