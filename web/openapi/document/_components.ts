// The schemas that a document's operations refer to.
import {
  componentName,
  detach,
  type JsonSchema,
  type LibraryOptions,
  type Side,
  toJsonSchema,
} from "../../validation/_json_schema.ts";
import type { StandardSchema } from "../../validation/standard_schema.ts";
import { applying, referredBy } from "../_pointers.ts";

export const FOLDER = "#/components/schemas/";

export class Components {
  readonly schemas: Record<string, JsonSchema>;
  readonly #options: LibraryOptions | undefined;
  /** The names of the components that differ at most in their references. Only those can be shared. */
  readonly #alike = new Map<string, Set<string>>();
  /** The last number that each name was given. */
  readonly #numbers = new Map<string, number>();

  constructor(schemas: Record<string, JsonSchema>, options: LibraryOptions | undefined) {
    this.schemas = schemas;
    this.#options = options;
  }

  /**
   * A schema as it stands in an operation, with its definitions moved here. Each keeps its name,
   * unless another of that name is here already, as when a `User` is both taken and given.
   */
  add(schema: StandardSchema, side: Side): JsonSchema {
    const json = toJsonSchema(schema, side, this.#options);
    const names = new Map<string, string>();
    const tried = new Map<string, string[]>();
    const definitions: Record<string, unknown> = {
      ...json.definitions as object,
      ...json.$defs as object,
      "": json,
    };
    const likenessOf = (name: string) =>
      JSON.stringify(
        [componentName(name), definitions[name]],
        (key, value) => /^(\$(ref|schema|id|defs)|definitions)$/.test(key) ? undefined : value,
      );
    const renameAnew = (name: string) => {
      const before = [...tried.get(name) ?? [], ...names.values()];
      const next =
        [...this.#alike.get(likenessOf(name)) ?? []].find((one) => !before.includes(one)) ??
          this.#freeName(componentName(name) ?? "Schema", side, before);
      tried.set(name, [...tried.get(name) ?? [], next]);
      names.set(name, next);
      return next;
    };
    // A new name changes each definition that refers to it, which may then clash in its turn.
    while (true) {
      const found = detach(json, FOLDER, (name) => names.get(name) ?? renameAnew(name));
      const clashes = [...names].filter(([, name]) =>
        Object.hasOwn(this.schemas, name) && !isEqual(this.schemas[name], found.definitions[name])
      );
      for (const [name] of clashes) renameAnew(name);
      if (clashes.length > 0) continue;
      Object.assign(this.schemas, found.definitions);
      for (const [name, given] of names) {
        const likeness = likenessOf(name);
        this.#alike.set(likeness, (this.#alike.get(likeness) ?? new Set<string>()).add(given));
      }
      return found.schema;
    }
  }

  /** The first that is free of `User`, `UserInput` or `UserOutput`, `User2`, `User3` and so on. */
  #freeName(base: string, side: Side, taken: string[]): string {
    const isFree = (name: string) => !Object.hasOwn(this.schemas, name) && !taken.includes(name);
    const plain = [base, base + (side === "input" ? "Input" : "Output")].find(isFree);
    if (plain) return plain;
    let number = this.#numbers.get(base) ?? 2;
    while (!isFree(base + number)) number++;
    this.#numbers.set(base, number);
    return base + number;
  }

  /** The schema, and all that it is a reference to, a union of or an intersection of. */
  partsOf(schema: unknown): JsonSchema[] {
    return applying(schema, { components: this });
  }

  /** The members that a value must have, whichever branch of a union it takes. */
  requiredIn(schema: JsonSchema | undefined, outer: JsonSchema[] = []): string[] {
    if (!schema || outer.includes(schema)) return [];
    const within = (part: JsonSchema | undefined) => this.requiredIn(part, [...outer, schema]);
    const { allOf = [], anyOf, oneOf } = schema as Record<string, JsonSchema[] | undefined>;
    const [first = [], ...others] = (anyOf ?? oneOf ?? []).map(within);
    return [
      ...schema.required as string[] ?? [],
      ...[referredBy(schema, { components: this }), ...allOf].flatMap(within),
      ...first.filter((name) => others.every((names) => names.includes(name))),
    ];
  }
}

function isEqual(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

/** One schema for several, without repeats. */
export function joined(keyword: "anyOf" | "allOf", schemas: JsonSchema[]): JsonSchema {
  const unlike = schemas.filter((one, i) =>
    schemas.findIndex((other) => isEqual(one, other)) === i
  );
  return unlike.length === 1 ? unlike[0] : { [keyword]: unlike };
}
