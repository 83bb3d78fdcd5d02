import { check, OBJECT, refuse } from "../../../internal/options/rules.ts";
import { type Outcome, ownSchemas } from "../_faults.ts";
import { messageFor } from "../_messages.ts";
import type { SchemaResult, StandardSchema } from "../standard_schema.ts";
import { compile } from "./_compile.ts";
import { run } from "./_run.ts";
import type { FieldsOf, RuleSet } from "./types.ts";

/**
 * Makes a Standard Schema from a list of rules for each field. Its output has only those fields,
 * with text converted to numbers, booleans and dates, and its type is inferred from the rules.
 * Under {@linkcode validate}, its messages are in the request's language.
 *
 * @example
 * ```ts
 * import { rules } from "@scope/kit/web";
 * import { assertEquals } from "@std/assert";
 *
 * const product = rules({
 *   name: ["required", "string", "between:3,50"],
 *   price: ["required", "numeric", "min:0.01"],
 *   "tags.*": ["string", "max:20"],
 * });
 * assertEquals(product["~standard"].validate({ name: "Tea", price: "3.50", admin: true }), {
 *   value: { name: "Tea", price: 3.5 },
 * });
 * ```
 *
 * @throws {TypeError} For an unknown rule or a wrong parameter. The message lists every problem.
 */
export function rules<const Set extends RuleSet>(
  set: Set,
): StandardSchema<FieldsOf<Set, Date | string>, FieldsOf<Set>> {
  check("define rules", "they", OBJECT, set);
  const problems: string[] = [];
  const root = compile(set, problems);
  refuse("define rules", problems);

  const schema: StandardSchema = {
    "~standard": {
      version: 1,
      vendor: "@scope/kit",
      validate(data) {
        const outcome = run(root, data, { isForm: false, refuseUnknown: false });
        return outcome instanceof Promise ? outcome.then(resultOf) : resultOf(outcome);
      },
    },
  };
  ownSchemas.set(schema, (data, manner) => run(root, data, manner));
  return schema as never;
}

function resultOf({ value, faults }: Outcome): SchemaResult<unknown> {
  if (faults.length === 0) return { value };
  return { issues: faults.map((fault) => ({ message: messageFor(fault), path: fault.path })) };
}
