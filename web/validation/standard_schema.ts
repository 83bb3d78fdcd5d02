/**
 * The part of the [Standard Schema](https://standardschema.dev) interface that the kit uses. Zod,
 * Valibot, ArkType and {@linkcode rules} all have it.
 */
export interface StandardSchema<Input = unknown, Output = Input> {
  /** The interface's one member. */
  readonly "~standard": {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (value: unknown) => SchemaResult<Output> | Promise<SchemaResult<Output>>;
    readonly types?: { readonly input: Input; readonly output: Output } | undefined;
  };
}

/** The value that a schema made, or what it found wrong. */
export type SchemaResult<Output> =
  | { readonly value: Output; readonly issues?: undefined }
  | { readonly issues: readonly SchemaIssue[] };

/** One thing that a schema found wrong. */
export interface SchemaIssue {
  /** What is wrong. */
  readonly message: string;
  /** Where it is. */
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** What a schema takes. */
export type InputOf<S extends StandardSchema> = NonNullable<S["~standard"]["types"]>["input"];

/** What a schema gives. */
export type OutputOf<S extends StandardSchema> = NonNullable<S["~standard"]["types"]>["output"];

/**
 * The [Standard JSON Schema](https://standardschema.dev/json-schema) interface, through which
 * {@linkcode openApi} and other tools read a schema. Zod, ArkType and {@linkcode rules} have it.
 */
export interface StandardJsonSchema {
  /** The interface's one member. */
  readonly "~standard": {
    readonly jsonSchema: {
      readonly [Side in "input" | "output"]: (options: {
        readonly target: string;
        readonly libraryOptions?: Record<string, unknown> | undefined;
      }) => Record<string, unknown>;
    };
  };
}

/** The part of a request that is validated. */
export type Target = "body" | "query" | "params";
