// Runs a schema of any library, and gives what it found in one shape.
import { isObject, type Rule } from "../../internal/options.ts";
import { put, REDACTED } from "../../internal/values/markers.ts";
import { peek, tagOf } from "../../internal/values/peek.ts";
import { truncate } from "../../txt/slicing/truncate.ts";
import { tickedIn } from "./_form.ts";
import { type JsonSchema, type LibraryOptions, type Side, VENDOR } from "./_json_schema.ts";
import { type Fault, messageFor, type Path } from "./_messages.ts";
import type {
  SchemaIssue,
  SchemaResult,
  StandardJsonSchema,
  StandardSchema,
} from "./standard_schema.ts";

/** How many faults are sought. A body of a million bad items must not cost a million messages. */
export const MAX_FAULTS = 1000;

export const SCHEMA: Rule = {
  expected: "a Standard Schema",
  test: (value) => typeof peek(peek(value, "~standard"), "validate") === "function",
};

export interface Manner {
  isForm: boolean;
  refuseUnknown: boolean;
  /** Whether the data is what the app sends, and not what a client has. */
  isResponse?: boolean;
  /** Hono's context, for a custom rule. */
  context?: unknown;
  /** What runs the schema inside a `listOf` or a `pageOf`, in place of `runSchema`. */
  runPart?: typeof runSchema;
}

export interface Outcome {
  value?: unknown;
  faults: Fault[];
}

/** The kit's own schemas can be told more than the standard allows, and can say more. */
export const ownSchemas: WeakMap<
  object,
  (data: unknown, manner: Manner) => Outcome | Promise<Outcome>
> = /* @__PURE__ */ new WeakMap();

export async function runSchema(
  schema: StandardSchema,
  data: unknown,
  manner: Manner,
): Promise<Outcome> {
  const own = ownSchemas.get(schema);
  if (own) return await own(data, manner);
  let result = await schema["~standard"].validate(data);
  // In a form, a list of one looks like a single value, and a checkbox with its hidden field looks
  // like a list of two. Only the schema knows which is meant.
  const pairs: SchemaIssue[] = [];
  const reshape = (issue: SchemaIssue) =>
    makeList(issue, data) || takeTicked(issue, data) && pairs.push(issue) > 0;
  while (manner.isForm && result.issues?.filter(reshape).length) {
    result = await schema["~standard"].validate(data);
  }
  if (result.issues) return { faults: faultsOf(result.issues, data) };
  const { value } = result;
  // What did not become a boolean was no checkbox, as in `page=0&page=1`.
  const refused = pairs.filter((issue) => pathOfFault(issue).reduce(peek, value) !== true);
  if (refused.length > 0) return { faults: faultsOf(refused, data) };
  const faults: Fault[] = [];
  if (manner.refuseUnknown) findDropped(data, value, [], faults);
  return { value, faults };
}

export function faultsOf(issues: readonly SchemaIssue[], data: unknown): Fault[] {
  const some = issues.length > 0 ? issues : [{ message: "invalid input" }];
  return some.slice(0, MAX_FAULTS + 1).map((issue) => faultOf(issue, data));
}

export function pathOfFault(issue: SchemaIssue): Path {
  return Array.from(issue.path ?? [], (step) => {
    const key = isObject(step) ? step.key : step;
    return typeof key === "number" ? key : String(key);
  });
}

/** Puts a single value into a list, if that is what an issue asks for. Says whether it did. */
function makeList(issue: SchemaIssue, data: unknown): boolean {
  const path = pathOfFault(issue);
  const key = path.at(-1);
  if (
    typeof key !== "string" ||
    !/\b(array|tuple)\b/i.test(`${peek(issue, "expected") ?? issue.message}`)
  ) {
    return false;
  }
  const holder = path.slice(0, -1).reduce(peek, data);
  const value = peek(holder, key);
  const isSingle = typeof value === "string" || value instanceof Blob;
  if (isSingle) put(holder as object, key, [value]);
  return isSingle;
}

/** Keeps only the checkbox's value, if an issue is about one with its hidden field. Says whether it did. */
function takeTicked(issue: SchemaIssue, data: unknown): boolean {
  const path = pathOfFault(issue);
  const ticked = tickedIn(path.reduce(peek, data));
  if (ticked) put(path.slice(0, -1).reduce(peek, data) as object, String(path.at(-1)), ticked);
  return ticked !== undefined;
}

function faultOf(issue: SchemaIssue, data: unknown): Fault {
  const path = pathOfFault(issue);
  const rule = [peek(issue, "code"), peek(issue, "type")].find((name) => typeof name === "string");
  let message = String(issue.message);
  // Some libraries quote what they received, and the message goes into the log.
  const value = path.reduce(peek, data);
  const isSecret = /passw|secret|token|key$/i.test(path.join("."));
  if (isSecret && value && !isObject(value)) {
    message = message.replaceAll(`"${value}"`, REDACTED).replaceAll(` ${value}`, ` ${REDACTED}`);
  }
  return { path, rule: rule ?? "invalid", message: truncate(message, 500, "…") };
}

function findDropped(input: unknown, output: unknown, path: Path, faults: Fault[]): void {
  if (!isObject(input) || !isObject(output)) return;
  const isList = Array.isArray(input);
  // What a schema has turned into something else cannot be compared.
  if (tagOf(input) !== tagOf(output) || isList && output.length !== input.length) return;
  for (const key of Object.keys(input)) {
    if (faults.length > MAX_FAULTS) return;
    const at = [...path, isList ? Number(key) : key];
    if (Object.hasOwn(output, key)) findDropped(input[key], output[key], at, faults);
    else faults.push({ path: at, rule: "unknown" });
  }
}

/** Gives one of the kit's own schemas the two standard interfaces. */
export function ownSchema(
  run: (data: unknown, manner: Manner) => Outcome | Promise<Outcome>,
  describe: (side: Side, target: string, options?: LibraryOptions) => JsonSchema,
): StandardSchema & StandardJsonSchema {
  const converter = (side: Side) => (options: { target: string; libraryOptions?: object }) =>
    describe(side, options?.target, options?.libraryOptions as LibraryOptions);
  const schema = {
    "~standard": {
      version: 1 as const,
      vendor: VENDOR,
      validate(data: unknown) {
        const outcome = run(data, { isForm: false, refuseUnknown: false });
        return outcome instanceof Promise ? outcome.then(resultOf) : resultOf(outcome);
      },
      jsonSchema: { input: converter("input"), output: converter("output") },
    },
  };
  ownSchemas.set(schema, run);
  return schema;
}

function resultOf({ value, faults }: Outcome): SchemaResult<unknown> {
  if (faults.length === 0) return { value };
  return { issues: faults.map((fault) => ({ message: messageFor(fault), path: fault.path })) };
}
