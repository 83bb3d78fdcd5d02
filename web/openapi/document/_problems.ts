// The problem responses that an operation may give, as `toResponse` writes them.
import { partsOf, verdictOf } from "../../../errors/internal.ts";
import { TEMPLATE } from "../../../internal/values/brand.ts";
import { peek } from "../../../internal/values/peek.ts";
import type { JsonSchema } from "../../validation/_json_schema.ts";
import type { Description, Gives } from "../_descriptions.ts";
import { FOLDER } from "./_components.ts";

export interface Problem {
  status: number;
  codes: unknown[];
  /** Its members beyond those that any problem has. */
  members?: Record<string, JsonSchema>;
}

export function problemSchemas(): Record<string, JsonSchema> {
  const texts = (names: string) =>
    Object.fromEntries(names.split(" ").map((name) => [name, { type: "string" }]));
  return {
    Problem: {
      type: "object",
      description: "A failure, as in RFC 9457.",
      properties: {
        ...texts("type title"),
        status: { type: "integer" },
        code: { type: ["string", "number"] },
        ...texts("detail name requestId correlationId help suggestion docs"),
        retryable: { type: "boolean" },
        retriesExhausted: { type: "boolean" },
        params: { type: "object", additionalProperties: true },
        details: {},
      },
      required: ["type", "title", "status"],
    },
    InvalidField: {
      type: "object",
      properties: {
        in: { type: "string", enum: ["body", "query", "params"] },
        ...texts("field rule message"),
      },
      // `paginate` does not know where its page number came from, so `in` may be missing.
      required: ["field", "rule", "message"],
    },
  };
}

/** The failures that one middleware answers with, or has been told of. */
export function problemsOfEndpoint(description: Description): Problem[] {
  if (description.kind === "response") return (description.errors ?? []).map(problemOfError);
  if (description.kind === "security") return [{ status: 401, codes: ["UNAUTHENTICATED"] }];
  const details = { type: "array", items: { $ref: `${FOLDER}InvalidField` } };
  const invalid = { status: 422, codes: ["INVALID_INPUT"], members: { details } };
  if (description.target === "params") return [invalid];
  if (description.target === "query") return [{ status: 400, codes: ["MALFORMED_QUERY"] }, invalid];
  return [
    { status: 400, codes: ["MALFORMED_BODY"] },
    { status: 413, codes: ["BODY_TOO_LARGE"] },
    { status: 415, codes: ["UNSUPPORTED_MEDIA_TYPE"] },
    invalid,
  ];
}

function problemOfError(given: NonNullable<Gives["errors"]>[number]): Problem {
  const error = typeof given === "function" ? sampleOf(given) : given;
  const { status, layers, exposed } = verdictOf(error);
  const codes = layers.map(({ code }) => code).filter((code) => code !== undefined).slice(0, 1);
  // The database throws this class with codes of its own.
  if (peek(given, "name") === "ConflictError" && given !== error && codes[0] === "CONFLICT") {
    codes.push("UNIQUE_VIOLATION", "FOREIGN_KEY_VIOLATION");
  }
  const template = peek(exposed?.constructor, TEMPLATE) as string | undefined;
  const names = [...new Set(partsOf(template ?? "").filter((_, i) => i % 2 === 1))];
  // Their types are known only to the compiler.
  const properties = Object.fromEntries(names.map((name) => [name, {}]));
  const params = { type: "object", properties, required: names };
  return { status, codes, ...names.length > 0 && { members: { params } } };
}

/** A class that is written by hand shows its status and code only on an instance. */
function sampleOf(type: new (...args: never[]) => Error): Error {
  try {
    return new type();
  } catch (cause) {
    throw new TypeError(
      `${type.name} cannot be made without arguments, so list an error of that class in its place`,
      { cause },
    );
  }
}

export function schemaOfProblem({ codes, members }: Problem): JsonSchema {
  const base = { $ref: `${FOLDER}Problem` };
  const code = codes.length === 1 ? { const: codes[0] } : { enum: codes };
  const properties = { ...codes.length > 0 && { code }, ...members };
  const required = Object.keys(properties);
  return required.length > 0 ? { allOf: [base, { type: "object", properties, required }] } : base;
}
