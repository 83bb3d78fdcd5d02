import { check, OBJECT, refuse } from "../../../internal/options.ts";
import { ownSchema } from "../_faults.ts";
import type { StandardJsonSchema, StandardSchema } from "../standard_schema.ts";
import { compile } from "./_compile.ts";
import { jsonSchemaOf } from "./_json_schema.ts";
import { run } from "./_run.ts";
import type { FieldsOf, RuleSet } from "./types.ts";

/**
 * Makes a Standard Schema from a list of rules for each field. Its output has only those fields,
 * with text converted to numbers, booleans and dates, and its type is inferred from the rules.
 * Under {@linkcode validate}, its messages are in the request's language. It implements Standard
 * JSON Schema too, for the targets `draft-2020-12`, `draft-07` and `openapi-3.0`.
 *
 * - Text is converted as by `toFloat`, `toInt` and `toBool`, and its length is in code points.
 * - In a form, an empty input is `null` if the field is nullable. Otherwise it stays `""` if the rules
 *   allow that, and is absent if they do not.
 * - A comparison with a field that is absent sets no limit.
 * - `confirmed` also takes `<field>Confirmation`.
 * - While `required_if` or `required_with` holds, even a nullable field may not be `null`.
 * - `image` and `mimes` go by a file's first bytes. For kinds that begin alike, such as `docx` and
 *   `zip`, or `csv` and `txt`, its name or declared type must agree too. For a media type that the
 *   kit does not know, only the declared type counts. `image/*` leaves out SVG, which can hold scripts.
 *
 * In `rules.json`, a size rule has a line for each type: `min.string`, `min.numeric`, `min.date`,
 * `min.array` and `min.file`. For an element, `.array` is tried first: `min.string.array`,
 * `integer.array`. Besides the rules' names there are `unknown`, `count.range`,
 * `digits.length` and `distinct.list`. A reader of English gets the built-in lines rather than those
 * of another default language.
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
): StandardSchema<FieldsOf<Set, Date | string>, FieldsOf<Set>> & StandardJsonSchema {
  check("define rules", "they", OBJECT, set);
  const problems: string[] = [];
  const root = compile(set, problems);
  refuse("define rules", problems);

  return ownSchema(
    (data, manner) => run(root, data, manner),
    (side, target) => jsonSchemaOf(root, side, target),
  ) as never;
}
