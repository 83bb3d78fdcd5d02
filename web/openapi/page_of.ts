import { check, OBJECT } from "../../internal/options.ts";
import { peek } from "../../internal/values/peek.ts";
import { ownSchema, runSchema, SCHEMA } from "../validation/_faults.ts";
import { rules } from "../validation/rules/rules.ts";
import type { FieldsOf, RuleSet } from "../validation/rules/types.ts";
import type {
  InputOf,
  OutputOf,
  StandardJsonSchema,
  StandardSchema,
} from "../validation/standard_schema.ts";
import { describeAround, listOf, runNested } from "./list_of.ts";

/**
 * A page of `paginate`, with more members beside its own.
 *
 * @internal
 */
export type PageWith<Row, More> =
  & { records: Row[]; total: number; page: number; pageSize: number; lastPage: number }
  & More extends infer Page ? { [Key in keyof Page]: Page[Key] } : never;

/**
 * The schema of what `paginate` gives, with records that each fit `record`, which may be of any
 * library. `more` has the rules of any members that you add beside the page's own.
 *
 * @example
 * ```ts
 * import { createApp, pageOf, responds, rules } from "@scope/kit/web";
 * import { assertEquals } from "@std/assert";
 *
 * const users = pageOf(rules({ id: ["required", "integer"] }));
 * const page = { records: [{ id: 1, pin: "0000" }], total: 1, page: 1, pageSize: 20, lastPage: 1 };
 * const app = createApp().get("/", responds(200, users), (c) => c.json(page));
 * assertEquals((await (await app.request("/")).json()).records, [{ id: 1 }]);
 * ```
 */
export function pageOf<S extends StandardSchema, const More extends RuleSet = Record<never, never>>(
  record: S,
  more: More = {} as More,
):
  & StandardSchema<
    PageWith<InputOf<S>, FieldsOf<More, Date | string>>,
    PageWith<OutputOf<S>, FieldsOf<More>>
  >
  & StandardJsonSchema {
  check("define page", "the schema", SCHEMA, record);
  const isRuleSet = (value: unknown) => OBJECT.test(value) && !SCHEMA.test(value);
  check("define page", "its second argument", {
    expected: "each member's list of rules",
    test: isRuleSet,
  }, more);
  const list = listOf(record);
  const counted = ["required", "integer", "min:1"] as const;
  const frame: StandardSchema = rules({
    records: ["required", "array"],
    total: ["required", "integer", "min:0"],
    page: counted,
    pageSize: counted,
    lastPage: counted,
    ...more,
  });
  return ownSchema(async (data, manner) => {
    // The frame knows nothing of what is in a record, so it is given none.
    const records = peek(data, "records");
    const emptied = Array.isArray(records) ? { ...data as object, records: [] } : data;
    const page = await runSchema(frame, emptied, manner);
    if (page.faults.length > 0) return page;
    const { value, faults } = await runNested(list, records, "records", manner);
    return { value: { ...page.value as object, records: value }, faults };
  }, (...how) =>
    describeAround([frame, list], how, ([page, records]) => ({
      ...page,
      properties: { ...page.properties as object, records },
    }))) as never;
}
